<?php
/**
 * Title: Opening with a picture
 * Slug: wp-rig/hero
 * Description: A large heading, a line of text and two buttons, above a wide picture.
 * Categories: wp-rig-sections, banner
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

?>
<!-- wp:group {"align":"full","style":{"spacing":{"padding":{"top":"var:preset|spacing|70","bottom":"var:preset|spacing|70"},"blockGap":"var:preset|spacing|60"}},"layout":{"type":"constrained"}} -->
<div class="wp-block-group alignfull" style="padding-top:var(--wp--preset--spacing--70);padding-bottom:var(--wp--preset--spacing--70)">
	<!-- wp:group -->
	<div class="wp-block-group">
		<!-- wp:paragraph {"align":"center","className":"is-style-label"} -->
		<p class="has-text-align-center is-style-label"><?php esc_html_e( 'Sailing school and boatyard', 'wp-rig' ); ?></p>
		<!-- /wp:paragraph -->
		<!-- wp:heading {"textAlign":"center","style":{"typography":{"fontWeight":"400","lineHeight":"1"}},"fontSize":"display"} -->
		<h2 class="wp-block-heading has-text-align-center has-display-font-size" style="font-weight:400;line-height:1"><?php esc_html_e( 'Learn the sea at its own pace', 'wp-rig' ); ?></h2>
		<!-- /wp:heading -->
		<!-- wp:paragraph {"align":"center"} -->
		<p class="has-text-align-center"><?php esc_html_e( 'Small crews, wooden boats, and a week in which the tide keeps the timetable.', 'wp-rig' ); ?></p>
		<!-- /wp:paragraph -->
		<!-- wp:buttons {"style":{"spacing":{"blockGap":"var:preset|spacing|30"}},"layout":{"type":"flex","justifyContent":"center"}} -->
		<div class="wp-block-buttons">
			<!-- wp:button -->
			<div class="wp-block-button"><a class="wp-block-button__link wp-element-button"><?php esc_html_e( 'Book a passage', 'wp-rig' ); ?></a></div>
			<!-- /wp:button -->
			<!-- wp:button {"className":"is-style-outline"} -->
			<div class="wp-block-button is-style-outline"><a class="wp-block-button__link wp-element-button"><?php esc_html_e( 'Meet the boats', 'wp-rig' ); ?></a></div>
			<!-- /wp:button -->
		</div>
		<!-- /wp:buttons -->
	</div>
	<!-- /wp:group -->
	<!-- wp:image {"align":"wide"} -->
	<figure class="wp-block-image alignwide"><img src="<?php echo esc_url( get_theme_file_uri( 'assets/pictures/sail.svg' ) ); ?>" alt="<?php esc_attr_e( 'A boat with a red sail, at sunset', 'wp-rig' ); ?>"/></figure>
	<!-- /wp:image -->
</div>
<!-- /wp:group -->
