<?php
/**
 * Title: Call to action
 * Slug: wp-rig/call-to-action
 * Description: A heading, a line of text and a button on a strong band.
 * Categories: wp-rig-sections, call-to-action
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

?>
<!-- wp:group {"align":"full","backgroundColor":"ink","style":{"spacing":{"padding":{"top":"var:preset|spacing|70","bottom":"var:preset|spacing|70"},"blockGap":"var:preset|spacing|40"}},"layout":{"type":"constrained"}} -->
<div class="wp-block-group alignfull has-ink-background-color has-background" style="padding-top:var(--wp--preset--spacing--70);padding-bottom:var(--wp--preset--spacing--70)">
	<!-- wp:heading {"textAlign":"center","style":{"typography":{"fontWeight":"400"}},"fontSize":"title"} -->
	<h2 class="wp-block-heading has-text-align-center has-title-font-size" style="font-weight:400"><?php esc_html_e( 'The next tide is at six', 'wp-rig' ); ?></h2>
	<!-- /wp:heading -->
	<!-- wp:paragraph {"align":"center"} -->
	<p class="has-text-align-center"><?php esc_html_e( 'Tell us when you are free, and we will find you a berth.', 'wp-rig' ); ?></p>
	<!-- /wp:paragraph -->
	<!-- wp:buttons {"style":{"spacing":{"blockGap":"var:preset|spacing|30"}},"layout":{"type":"flex","justifyContent":"center"}} -->
	<div class="wp-block-buttons">
		<!-- wp:button -->
		<div class="wp-block-button"><a class="wp-block-button__link wp-element-button"><?php esc_html_e( 'Get in touch', 'wp-rig' ); ?></a></div>
		<!-- /wp:button -->
	</div>
	<!-- /wp:buttons -->
</div>
<!-- /wp:group -->
