<?php
/**
 * Title: Three prices
 * Slug: wp-rig/prices
 * Description: Three offers side by side, each with its price and what it includes.
 * Categories: wp-rig-sections, services
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

$wp_rig_plans = array(
	array(
		'name'     => __( 'A day', 'wp-rig' ),
		'price'    => __( '£90', 'wp-rig' ),
		'includes' => array( __( 'Six hours afloat', 'wp-rig' ), __( 'Lunch aboard', 'wp-rig' ), __( 'Oilskins to borrow', 'wp-rig' ) ),
	),
	array(
		'name'     => __( 'A weekend', 'wp-rig' ),
		'price'    => __( '£240', 'wp-rig' ),
		'includes' => array( __( 'Two days afloat', 'wp-rig' ), __( 'A night at anchor', 'wp-rig' ), __( 'All meals', 'wp-rig' ) ),
	),
	array(
		'name'     => __( 'A week', 'wp-rig' ),
		'price'    => __( '£620', 'wp-rig' ),
		'includes' => array( __( 'Five days of lessons', 'wp-rig' ), __( 'A berth of your own', 'wp-rig' ), __( 'A certificate', 'wp-rig' ) ),
	),
);

?>
<!-- wp:group {"align":"full","backgroundColor":"sand","style":{"spacing":{"padding":{"top":"var:preset|spacing|70","bottom":"var:preset|spacing|70"},"blockGap":"var:preset|spacing|50"}},"layout":{"type":"constrained"}} -->
<div class="wp-block-group alignfull has-sand-background-color has-background" style="padding-top:var(--wp--preset--spacing--70);padding-bottom:var(--wp--preset--spacing--70)">
	<!-- wp:group {"align":"wide","style":{"spacing":{"blockGap":"var:preset|spacing|20"}}} -->
	<div class="wp-block-group alignwide">
		<!-- wp:paragraph {"className":"is-style-label"} -->
		<p class="is-style-label"><?php esc_html_e( 'For each person', 'wp-rig' ); ?></p>
		<!-- /wp:paragraph -->
		<!-- wp:heading -->
		<h2 class="wp-block-heading"><?php esc_html_e( 'Choose how long to stay out', 'wp-rig' ); ?></h2>
		<!-- /wp:heading -->
	</div>
	<!-- /wp:group -->
	<!-- wp:columns {"align":"wide","style":{"spacing":{"blockGap":"var:preset|spacing|40"}}} -->
	<div class="wp-block-columns alignwide">
		<?php foreach ( $wp_rig_plans as $wp_rig_plan ) : ?>
			<!-- wp:column -->
			<div class="wp-block-column">
				<!-- wp:group {"className":"is-style-card","style":{"spacing":{"blockGap":"var:preset|spacing|30"},"dimensions":{"minHeight":"100%"}},"backgroundColor":"paper"} -->
				<div class="wp-block-group is-style-card has-paper-background-color has-background" style="min-height:100%">
					<!-- wp:heading {"level":3} -->
					<h3 class="wp-block-heading"><?php echo esc_html( $wp_rig_plan['name'] ); ?></h3>
					<!-- /wp:heading -->
					<!-- wp:paragraph {"style":{"typography":{"lineHeight":"1"}},"fontSize":"title"} -->
					<p class="has-title-font-size" style="line-height:1"><?php echo esc_html( $wp_rig_plan['price'] ); ?></p>
					<!-- /wp:paragraph -->
					<!-- wp:list {"className":"is-style-ruled"} -->
					<ul class="wp-block-list is-style-ruled">
						<?php foreach ( $wp_rig_plan['includes'] as $wp_rig_item ) : ?>
							<!-- wp:list-item -->
							<li><?php echo esc_html( $wp_rig_item ); ?></li>
							<!-- /wp:list-item -->
						<?php endforeach; ?>
					</ul>
					<!-- /wp:list -->
					<!-- wp:buttons -->
					<div class="wp-block-buttons">
						<!-- wp:button -->
						<div class="wp-block-button"><a class="wp-block-button__link wp-element-button"><?php esc_html_e( 'Book', 'wp-rig' ); ?></a></div>
						<!-- /wp:button -->
					</div>
					<!-- /wp:buttons -->
				</div>
				<!-- /wp:group -->
			</div>
			<!-- /wp:column -->
		<?php endforeach; ?>
	</div>
	<!-- /wp:columns -->
</div>
<!-- /wp:group -->
