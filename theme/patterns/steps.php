<?php
/**
 * Title: Three steps
 * Slug: wp-rig/steps
 * Description: How it works, in three numbered columns.
 * Categories: wp-rig-sections, services
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

$wp_rig_steps = array(
	array( __( 'Tell us your plans', 'wp-rig' ), __( 'A few lines are enough: who is coming, and what you hope to learn.', 'wp-rig' ) ),
	array( __( 'We pick a tide', 'wp-rig' ), __( 'You get a date, a price and a short list of things to pack.', 'wp-rig' ) ),
	array( __( 'Come aboard', 'wp-rig' ), __( 'Meet us on the quay. The kettle will be on.', 'wp-rig' ) ),
);

?>
<!-- wp:group {"align":"full","style":{"spacing":{"padding":{"top":"var:preset|spacing|70","bottom":"var:preset|spacing|70"},"blockGap":"var:preset|spacing|50"}},"layout":{"type":"constrained"}} -->
<div class="wp-block-group alignfull" style="padding-top:var(--wp--preset--spacing--70);padding-bottom:var(--wp--preset--spacing--70)">
	<!-- wp:group {"align":"wide","style":{"spacing":{"blockGap":"var:preset|spacing|20"}}} -->
	<div class="wp-block-group alignwide">
		<!-- wp:paragraph {"className":"is-style-label"} -->
		<p class="is-style-label"><?php esc_html_e( 'How it works', 'wp-rig' ); ?></p>
		<!-- /wp:paragraph -->
		<!-- wp:heading -->
		<h2 class="wp-block-heading"><?php esc_html_e( 'From first word to first mile', 'wp-rig' ); ?></h2>
		<!-- /wp:heading -->
	</div>
	<!-- /wp:group -->
	<!-- wp:columns {"align":"wide","style":{"spacing":{"blockGap":"var:preset|spacing|50"}}} -->
	<div class="wp-block-columns alignwide">
		<?php foreach ( $wp_rig_steps as $wp_rig_index => list( $wp_rig_title, $wp_rig_text ) ) : ?>
			<!-- wp:column -->
			<div class="wp-block-column">
				<!-- wp:group {"style":{"border":{"top":{"width":"1px"}},"spacing":{"padding":{"top":"var:preset|spacing|30"},"blockGap":"var:preset|spacing|20"}}} -->
				<div class="wp-block-group" style="border-top-width:1px;padding-top:var(--wp--preset--spacing--30)">
					<!-- wp:paragraph {"className":"is-style-label"} -->
					<p class="is-style-label"><?php echo esc_html( number_format_i18n( $wp_rig_index + 1 ) ); ?></p>
					<!-- /wp:paragraph -->
					<!-- wp:heading {"level":3} -->
					<h3 class="wp-block-heading"><?php echo esc_html( $wp_rig_title ); ?></h3>
					<!-- /wp:heading -->
					<!-- wp:paragraph -->
					<p><?php echo esc_html( $wp_rig_text ); ?></p>
					<!-- /wp:paragraph -->
				</div>
				<!-- /wp:group -->
			</div>
			<!-- /wp:column -->
		<?php endforeach; ?>
	</div>
	<!-- /wp:columns -->
</div>
<!-- /wp:group -->
