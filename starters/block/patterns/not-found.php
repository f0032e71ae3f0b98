<?php
/**
 * Title: Page not found
 * Slug: wp-rig/not-found
 * Inserter: no
 *
 * @package wp_rig
 */

?>
<!-- wp:heading {"level":1} -->
<h1 class="wp-block-heading"><?php esc_html_e( 'There is no page here', 'wp-rig' ); ?></h1>
<!-- /wp:heading -->
<!-- wp:paragraph {"textColor":"slate"} -->
<p class="has-slate-color has-text-color"><?php esc_html_e( 'It may have moved, or the address may be mistyped. A search might find it.', 'wp-rig' ); ?></p>
<!-- /wp:paragraph -->
<!-- wp:search {"label":<?php echo wp_json_encode( __( 'Search', 'wp-rig' ), JSON_HEX_TAG ); ?>,"showLabel":false,"buttonText":<?php echo wp_json_encode( __( 'Search', 'wp-rig' ), JSON_HEX_TAG ); ?>} /-->
