<?php
/**
 * Title: About page
 * Slug: wp-rig/about-page
 * Description: Who you are, with a picture and a word from a customer.
 * Categories: wp-rig-pages
 * Block Types: core/post-content
 * Post Types: page
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

?>
<!-- wp:paragraph {"textColor":"slate","fontSize":"large"} -->
<p class="has-slate-color has-text-color has-large-font-size"><?php esc_html_e( 'We build wooden boats, mend them, and teach people to sail them.', 'wp-rig' ); ?></p>
<!-- /wp:paragraph -->
<!-- wp:pattern {"slug":"wp-rig/story"} /-->
<!-- wp:pattern {"slug":"wp-rig/testimonial"} /-->
<!-- wp:pattern {"slug":"wp-rig/call-to-action"} /-->
