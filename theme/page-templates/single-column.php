<?php
/**
 * A post or page with no sidebar.
 *
 * Template Name: Single column
 * Template Post Type: post, page
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

get_header();

?>
<main id="primary" class="site-main">
	<?php
	while ( have_posts() ) {
		the_post();
		get_template_part( 'template-parts/content/entry', get_post_type() );
	}
	?>
</main>
<?php

get_footer();
