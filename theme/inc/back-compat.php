<?php
/**
 * Stands in for the theme where WordPress or PHP is too old, and leaves wp-admin usable.
 *
 * @package wp_rig
 */

/**
 * Says what the theme needs and what the site has.
 *
 * @return string
 */
function wp_rig_get_requirements_message() {
	return sprintf(
		/* translators: 1: required WordPress version, 2: required PHP version, 3: installed WordPress version, 4: installed PHP version. */
		__( 'This theme needs WordPress %1$s and PHP %2$s. The site has WordPress %3$s and PHP %4$s.', 'wp-rig' ),
		WP_RIG_MINIMUM_WP_VERSION,
		WP_RIG_MINIMUM_PHP_VERSION,
		$GLOBALS['wp_version'],
		PHP_VERSION
	);
}

/**
 * Tells administrators.
 */
function wp_rig_show_requirements_notice() {
	printf( '<div class="notice notice-error"><p>%s</p></div>', esc_html( wp_rig_get_requirements_message() ) );
}
add_action( 'admin_notices', 'wp_rig_show_requirements_notice' );

/**
 * Stops before a template calls a tag that was never loaded. Visitors are not told the versions.
 */
function wp_rig_stop_templates() {
	$message = current_user_can( 'switch_themes' )
		? wp_rig_get_requirements_message()
		: __( 'This site is unavailable for the moment.', 'wp-rig' );

	wp_die( esc_html( $message ), '', array( 'response' => 503 ) );
}
add_action( 'template_redirect', 'wp_rig_stop_templates' );
