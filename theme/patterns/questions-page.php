<?php
/**
 * Title: Questions page
 * Slug: wp-rig/questions-page
 * Description: Questions and answers, and where to ask another.
 * Categories: wp-rig-pages
 * Block Types: core/post-content
 * Post Types: page
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

?>
<!-- wp:paragraph {"textColor":"slate","fontSize":"large"} -->
<p class="has-slate-color has-text-color has-large-font-size"><?php esc_html_e( 'Here is what people ask us most. If your question is missing, write to us.', 'wp-rig' ); ?></p>
<!-- /wp:paragraph -->
<!-- wp:pattern {"slug":"wp-rig/questions"} /-->
<!-- wp:pattern {"slug":"wp-rig/contact"} /-->
