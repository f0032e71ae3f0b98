<?php
/**
 * Title: Contact page
 * Slug: wp-rig/contact-page
 * Description: Your address and hours, and what happens after someone writes.
 * Categories: wp-rig-pages
 * Block Types: core/post-content
 * Post Types: page
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

?>
<!-- wp:paragraph {"textColor":"slate","fontSize":"large"} -->
<p class="has-slate-color has-text-color has-large-font-size"><?php esc_html_e( 'Write, call or walk in. We answer within a day, unless we are at sea.', 'wp-rig' ); ?></p>
<!-- /wp:paragraph -->
<!-- wp:pattern {"slug":"wp-rig/contact"} /-->
<!-- wp:pattern {"slug":"wp-rig/steps"} /-->
