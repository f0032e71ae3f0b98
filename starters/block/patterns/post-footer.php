<?php
/**
 * Title: Terms and neighboring posts
 * Slug: wp-rig/post-footer
 * Inserter: no
 *
 * @package wp_rig
 */

?>
<!-- wp:group {"style":{"spacing":{"margin":{"top":"var:preset|spacing|50"},"blockGap":"var:preset|spacing|20"}}} -->
<div class="wp-block-group" style="margin-top:var(--wp--preset--spacing--50)">
	<!-- wp:post-terms {"term":"category","prefix":<?php echo wp_json_encode( __( 'Filed under ', 'wp-rig' ), JSON_HEX_TAG ); ?>} /-->
	<!-- wp:post-terms {"term":"post_tag","prefix":<?php echo wp_json_encode( __( 'Tagged ', 'wp-rig' ), JSON_HEX_TAG ); ?>} /-->
</div>
<!-- /wp:group -->
<!-- wp:group {"style":{"border":{"top":{"color":"var:preset|color|rule","width":"1px"}},"spacing":{"margin":{"top":"var:preset|spacing|50"},"padding":{"top":"var:preset|spacing|40"}}},"layout":{"type":"flex","flexWrap":"nowrap","justifyContent":"space-between","verticalAlignment":"top"}} -->
<div class="wp-block-group" style="border-top-color:var(--wp--preset--color--rule);border-top-width:1px;margin-top:var(--wp--preset--spacing--50);padding-top:var(--wp--preset--spacing--40)">
	<!-- wp:post-navigation-link {"type":"previous","label":<?php echo wp_json_encode( __( 'Earlier', 'wp-rig' ), JSON_HEX_TAG ); ?>,"showTitle":true,"linkLabel":true} /-->
	<!-- wp:post-navigation-link {"textAlign":"right","label":<?php echo wp_json_encode( __( 'Later', 'wp-rig' ), JSON_HEX_TAG ); ?>,"showTitle":true,"linkLabel":true} /-->
</div>
<!-- /wp:group -->
