<?php
/**
 * Title: Three cards
 * Slug: wp-rig/features
 * Description: A heading above three short offers, side by side.
 * Categories: wp-rig-sections, services
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

?>
<!-- wp:group {"align":"full","backgroundColor":"sand","style":{"spacing":{"padding":{"top":"var:preset|spacing|70","bottom":"var:preset|spacing|70"},"blockGap":"var:preset|spacing|50"}},"layout":{"type":"constrained"}} -->
<div class="wp-block-group alignfull has-sand-background-color has-background" style="padding-top:var(--wp--preset--spacing--70);padding-bottom:var(--wp--preset--spacing--70)">
	<!-- wp:group {"align":"wide","style":{"spacing":{"blockGap":"var:preset|spacing|20"}}} -->
	<div class="wp-block-group alignwide">
		<!-- wp:paragraph {"className":"is-style-label"} -->
		<p class="is-style-label"><?php esc_html_e( 'What we do', 'wp-rig' ); ?></p>
		<!-- /wp:paragraph -->
		<!-- wp:heading -->
		<h2 class="wp-block-heading"><?php esc_html_e( 'Three ways to get afloat', 'wp-rig' ); ?></h2>
		<!-- /wp:heading -->
	</div>
	<!-- /wp:group -->
	<!-- wp:columns {"align":"wide","style":{"spacing":{"blockGap":"var:preset|spacing|40"}}} -->
	<div class="wp-block-columns alignwide">
		<!-- wp:column -->
		<div class="wp-block-column">
			<!-- wp:group {"className":"is-style-card","style":{"spacing":{"blockGap":"var:preset|spacing|20"},"dimensions":{"minHeight":"100%"}},"backgroundColor":"paper"} -->
			<div class="wp-block-group is-style-card has-paper-background-color has-background" style="min-height:100%">
				<!-- wp:heading {"level":3} -->
				<h3 class="wp-block-heading"><?php esc_html_e( 'Day sails', 'wp-rig' ); ?></h3>
				<!-- /wp:heading -->
				<!-- wp:paragraph -->
				<p><?php esc_html_e( 'Out with the ebb and home with the flood. Bring a jersey, and we will bring lunch.', 'wp-rig' ); ?></p>
				<!-- /wp:paragraph -->
			</div>
			<!-- /wp:group -->
		</div>
		<!-- /wp:column -->
		<!-- wp:column -->
		<div class="wp-block-column">
			<!-- wp:group {"className":"is-style-card","style":{"spacing":{"blockGap":"var:preset|spacing|20"},"dimensions":{"minHeight":"100%"}},"backgroundColor":"paper"} -->
			<div class="wp-block-group is-style-card has-paper-background-color has-background" style="min-height:100%">
				<!-- wp:heading {"level":3} -->
				<h3 class="wp-block-heading"><?php esc_html_e( 'Courses', 'wp-rig' ); ?></h3>
				<!-- /wp:heading -->
				<!-- wp:paragraph -->
				<p><?php esc_html_e( 'Five days of knots, charts and close quarters, with never more than four aboard.', 'wp-rig' ); ?></p>
				<!-- /wp:paragraph -->
			</div>
			<!-- /wp:group -->
		</div>
		<!-- /wp:column -->
		<!-- wp:column -->
		<div class="wp-block-column">
			<!-- wp:group {"className":"is-style-card","style":{"spacing":{"blockGap":"var:preset|spacing|20"},"dimensions":{"minHeight":"100%"}},"backgroundColor":"paper"} -->
			<div class="wp-block-group is-style-card has-paper-background-color has-background" style="min-height:100%">
				<!-- wp:heading {"level":3} -->
				<h3 class="wp-block-heading"><?php esc_html_e( 'Repairs', 'wp-rig' ); ?></h3>
				<!-- /wp:heading -->
				<!-- wp:paragraph -->
				<p><?php esc_html_e( 'Planks, spars and rigging, mended by people who will have to sail the result.', 'wp-rig' ); ?></p>
				<!-- /wp:paragraph -->
			</div>
			<!-- /wp:group -->
		</div>
		<!-- /wp:column -->
	</div>
	<!-- /wp:columns -->
</div>
<!-- /wp:group -->
