<?php
/**
 * Title: Landing page
 * Slug: wp-rig/landing-page
 * Description: A whole page of sections, for the template with no title.
 * Categories: wp-rig-pages
 * Block Types: core/post-content
 * Post Types: page
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

?>
<!-- wp:pattern {"slug":"wp-rig/hero"} /-->
<!-- wp:pattern {"slug":"wp-rig/features"} /-->
<!-- wp:pattern {"slug":"wp-rig/story"} /-->
<!-- wp:pattern {"slug":"wp-rig/testimonial"} /-->
<!-- wp:pattern {"slug":"wp-rig/latest-posts"} /-->
<!-- wp:pattern {"slug":"wp-rig/call-to-action"} /-->
