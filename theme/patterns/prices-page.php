<?php
/**
 * Title: Prices page
 * Slug: wp-rig/prices-page
 * Description: Three prices, and the questions that people ask before they buy.
 * Categories: wp-rig-pages
 * Block Types: core/post-content
 * Post Types: page
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

?>
<!-- wp:paragraph {"textColor":"slate","fontSize":"large"} -->
<p class="has-slate-color has-text-color has-large-font-size"><?php esc_html_e( 'Each price covers the boat, the skipper and the food. There is nothing to add.', 'wp-rig' ); ?></p>
<!-- /wp:paragraph -->
<!-- wp:pattern {"slug":"wp-rig/prices"} /-->
<!-- wp:pattern {"slug":"wp-rig/questions"} /-->
<!-- wp:pattern {"slug":"wp-rig/call-to-action"} /-->
