<?php
/**
 * Title: Title of the latest posts
 * Slug: wp-rig/home-title
 * Inserter: no
 *
 * @package wp_rig
 */

?>
<!-- wp:heading {"level":1} -->
<h1 class="wp-block-heading"><?php esc_html_e( 'Latest posts', 'wp-rig' ); ?></h1>
<!-- /wp:heading -->
