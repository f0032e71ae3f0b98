<?php
/**
 * Title: Search form
 * Slug: wp-rig/search-form
 * Inserter: no
 *
 * @package wp_rig
 */

?>
<!-- wp:search {"label":<?php echo wp_json_encode( __( 'Search again', 'wp-rig' ), JSON_HEX_TAG ); ?>,"showLabel":false,"buttonText":<?php echo wp_json_encode( __( 'Search', 'wp-rig' ), JSON_HEX_TAG ); ?>} /-->
