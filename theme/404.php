<?php
/**
 * An address at which there is nothing.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

get_header();

?>
<main id="primary" class="site-main">
	<header class="page-header">
		<h1 class="page-title"><?php esc_html_e( 'There is no page here', 'wp-rig' ); ?></h1>
		<p class="page-description"><?php esc_html_e( 'It may have moved, or the address may be mistyped. A search might find it.', 'wp-rig' ); ?></p>
		<?php get_search_form(); ?>
	</header>
</main>
<?php

get_footer();
