<?php
/**
 * A page that is made of sections. Only screen readers get its title.
 *
 * Template Name: No title
 * Template Post Type: page
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

get_header();

?>
<main id="primary" class="site-main untitled">
	<?php
	wp_rig()->print_styles( 'wp-rig-content', 'wp-rig-front-page' );

	while ( have_posts() ) {
		the_post();
		get_template_part( 'template-parts/content/entry', get_post_type() );
	}
	?>
</main>
<?php

get_footer();
