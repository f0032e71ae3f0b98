<?php
/**
 * Title: Services page
 * Slug: wp-rig/services-page
 * Description: What you offer, and how it works.
 * Categories: wp-rig-pages
 * Block Types: core/post-content
 * Post Types: page
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

?>
<!-- wp:paragraph {"textColor":"slate","fontSize":"large"} -->
<p class="has-slate-color has-text-color has-large-font-size"><?php esc_html_e( 'Come for a day, stay for a week, or leave your boat with us for the winter.', 'wp-rig' ); ?></p>
<!-- /wp:paragraph -->
<!-- wp:pattern {"slug":"wp-rig/features"} /-->
<!-- wp:pattern {"slug":"wp-rig/steps"} /-->
<!-- wp:pattern {"slug":"wp-rig/call-to-action"} /-->
