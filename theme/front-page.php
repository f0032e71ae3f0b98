<?php
/**
 * The page chosen as the homepage. A homepage of latest posts uses index.php.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

get_header();

?>
<main id="primary" class="site-main front-page">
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
