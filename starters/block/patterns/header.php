<?php
/**
 * Title: Header
 * Slug: wp-rig/header
 * Categories: header
 * Block Types: core/template-part/header
 *
 * @package wp_rig
 */

?>
<!-- wp:group {"style":{"border":{"top":{"color":"var:preset|color|accent","width":"6px"}}},"layout":{"type":"constrained"}} -->
<div class="wp-block-group" style="border-top-color:var(--wp--preset--color--accent);border-top-width:6px">
	<!-- wp:group {"align":"wide","className":"site-header-bar","style":{"border":{"bottom":{"width":"1px"}},"spacing":{"padding":{"top":"var:preset|spacing|40","bottom":"var:preset|spacing|40"}}},"layout":{"type":"flex","flexWrap":"wrap","justifyContent":"space-between"}} -->
	<div class="wp-block-group alignwide site-header-bar" style="border-bottom-width:1px;padding-top:var(--wp--preset--spacing--40);padding-bottom:var(--wp--preset--spacing--40)">
		<!-- wp:group {"className":"site-branding","style":{"spacing":{"blockGap":"var:preset|spacing|30"}},"layout":{"type":"flex","flexWrap":"wrap"}} -->
		<div class="wp-block-group site-branding">
			<!-- wp:site-logo {"width":56} /-->
			<!-- wp:group {"className":"site-identity","style":{"spacing":{"blockGap":"0"}}} -->
			<div class="wp-block-group site-identity">
				<!-- wp:site-title {"level":0} /-->
				<!-- wp:site-tagline /-->
			</div>
			<!-- /wp:group -->
		</div>
		<!-- /wp:group -->
		<!-- wp:group {"className":"site-tools","layout":{"type":"flex","flexWrap":"nowrap"}} -->
		<div class="wp-block-group site-tools">
			<!-- wp:navigation {"overlayBackgroundColor":"paper","overlayTextColor":"ink","icon":"menu","layout":{"type":"flex","justifyContent":"right"}} /-->
			<!-- wp:search {"label":<?php echo wp_json_encode( __( 'Search', 'wp-rig' ), JSON_HEX_TAG ); ?>,"showLabel":false,"placeholder":<?php echo wp_json_encode( __( 'Search this site', 'wp-rig' ), JSON_HEX_TAG ); ?>,"buttonText":<?php echo wp_json_encode( __( 'Search', 'wp-rig' ), JSON_HEX_TAG ); ?>,"buttonPosition":"button-only","buttonUseIcon":true,"isSearchFieldHidden":true,"className":"site-search"} /-->
		</div>
		<!-- /wp:group -->
	</div>
	<!-- /wp:group -->
</div>
<!-- /wp:group -->
