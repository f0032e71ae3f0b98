<?php
/**
 * Title: A word from a customer
 * Slug: wp-rig/testimonial
 * Description: One large quotation on a tinted band.
 * Categories: wp-rig-sections, testimonials
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

?>
<!-- wp:group {"align":"full","backgroundColor":"sand","style":{"spacing":{"padding":{"top":"var:preset|spacing|70","bottom":"var:preset|spacing|70"},"blockGap":"var:preset|spacing|40"}},"layout":{"type":"constrained"}} -->
<div class="wp-block-group alignfull has-sand-background-color has-background" style="padding-top:var(--wp--preset--spacing--70);padding-bottom:var(--wp--preset--spacing--70)">
	<!-- wp:paragraph {"align":"center","style":{"typography":{"fontStyle":"italic","lineHeight":"1.2"}},"fontSize":"x-large"} -->
	<p class="has-text-align-center has-x-large-font-size" style="font-style:italic;line-height:1.2"><?php esc_html_e( '“I came to learn to steer, and left knowing how to wait for the weather.”', 'wp-rig' ); ?></p>
	<!-- /wp:paragraph -->
	<!-- wp:paragraph {"align":"center","className":"is-style-label"} -->
	<p class="has-text-align-center is-style-label"><?php esc_html_e( 'A first-time sailor', 'wp-rig' ); ?></p>
	<!-- /wp:paragraph -->
</div>
<!-- /wp:group -->
