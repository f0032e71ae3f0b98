<?php
/**
 * The posts of a category, tag, author or date.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

get_header();

?>
<main id="primary" class="site-main">
	<header class="page-header">
		<?php
		the_archive_title( '<h1 class="page-title">', '</h1>' );
		the_archive_description( '<div class="page-description">', '</div>' );
		?>
	</header>

	<?php get_template_part( 'template-parts/content/list' ); ?>
</main>
<?php

get_sidebar();
get_footer();
