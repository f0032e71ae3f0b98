<?php
/**
 * The latest posts, and whatever no other template shows.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

get_header();

?>
<main id="primary" class="site-main">
	<?php if ( is_home() && ! is_front_page() ) : ?>
		<header class="page-header">
			<h1 class="page-title"><?php single_post_title(); ?></h1>
		</header>
	<?php endif; ?>

	<?php get_template_part( 'template-parts/content/list' ); ?>
</main>
<?php

get_sidebar();
get_footer();
