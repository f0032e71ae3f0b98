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
	<!-- wp:group {"align":"wide","style":{"border":{"bottom":{"width":"1px"}},"spacing":{"padding":{"top":"var:preset|spacing|40","bottom":"var:preset|spacing|40"}}},"layout":{"type":"flex","flexWrap":"nowrap","justifyContent":"space-between"}} -->
	<div class="wp-block-group alignwide" style="border-bottom-width:1px;padding-top:var(--wp--preset--spacing--40);padding-bottom:var(--wp--preset--spacing--40)">
		<!-- wp:group {"style":{"spacing":{"blockGap":"var:preset|spacing|30"}},"layout":{"type":"flex","flexWrap":"nowrap"}} -->
		<div class="wp-block-group">
			<!-- wp:site-logo {"width":56} /-->
			<!-- wp:group {"style":{"spacing":{"blockGap":"0"}}} -->
			<div class="wp-block-group">
				<!-- wp:site-title {"level":0} /-->
				<!-- wp:site-tagline /-->
			</div>
			<!-- /wp:group -->
		</div>
		<!-- /wp:group -->
		<!-- wp:navigation {"overlayBackgroundColor":"paper","overlayTextColor":"ink","layout":{"type":"flex","justifyContent":"right"}} /-->
	</div>
	<!-- /wp:group -->
</div>
<!-- /wp:group -->
