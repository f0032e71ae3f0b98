<?php
/**
 * Title: Footer
 * Slug: wp-rig/footer
 * Categories: footer
 * Block Types: core/template-part/footer
 *
 * @package wp_rig
 */

?>
<!-- wp:group {"style":{"spacing":{"padding":{"top":"var:preset|spacing|50","bottom":"var:preset|spacing|50"}}},"backgroundColor":"sand","layout":{"type":"constrained"}} -->
<div class="wp-block-group has-sand-background-color has-background" style="padding-top:var(--wp--preset--spacing--50);padding-bottom:var(--wp--preset--spacing--50)">
	<!-- wp:group {"align":"wide","layout":{"type":"flex","flexWrap":"wrap","justifyContent":"space-between"}} -->
	<div class="wp-block-group alignwide">
		<!-- wp:site-title {"level":0,"fontSize":"medium"} /-->
		<!-- wp:paragraph {"textColor":"ink","fontSize":"small","fontFamily":"label"} -->
		<p class="has-ink-color has-text-color has-label-font-family has-small-font-size"><a href="<?php echo esc_url( __( 'https://wordpress.org/', 'wp-rig' ) ); ?>"><?php esc_html_e( 'Published with WordPress', 'wp-rig' ); ?></a></p>
		<!-- /wp:paragraph -->
	</div>
	<!-- /wp:group -->
</div>
<!-- /wp:group -->
