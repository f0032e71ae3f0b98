<?php
/**
 * The summaries of the queried posts, and the links to more of them.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

if ( ! have_posts() ) {
	get_template_part( 'template-parts/content/none' );
	return;
}

wp_rig()->print_styles( 'wp-rig-content' );

while ( have_posts() ) {
	the_post();
	get_template_part( 'template-parts/content/summary', get_post_type() );
}

the_posts_pagination( array( 'mid_size' => 1 ) );
