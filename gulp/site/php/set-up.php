<?php
/**
 * Runs at each start, before any theme or plugin is loaded: installs WordPress, or brings an existing site up to date.
 *
 * @var array{user: string, password: string, theme: ?string, formerName: ?string} $input
 */

namespace Themewright;

require_once ABSPATH . 'wp-admin/includes/upgrade.php';
require_once THEMEWRIGHT_FOLDER . '/move.php';

// A release that did not mark an unfinished database may have left one that has its options and no user.
$is_empty = ! is_blog_installed() || ! $GLOBALS['wpdb']->get_var( "SELECT ID FROM {$GLOBALS['wpdb']->users} LIMIT 1" );
if ( $is_empty ) {
	// The installer would try out permalinks with a request to the server that is busy running it.
	add_filter( 'pre_http_request', fn() => new \WP_Error( 'installing' ) );
	wp_install( 'Themewright', $input['user'], 'admin@example.test', true, '', $input['password'] );
}
// A step of its own, so that a start that was interrupted is finished by the next.
if ( ! get_option( 'themewright_address' ) ) {
	update_option( 'permalink_structure', '/%postname%/' );
	delete_option( 'rewrite_rules' );
	update_option( 'themewright_is_new', true );
	update_option( 'themewright_address', WP_HOME );
}

if ( (int) get_option( 'db_version' ) !== $GLOBALS['wp_db_version'] ) {
	wp_upgrade();
}

if ( get_option( 'themewright_address' ) !== WP_HOME ) {
	$GLOBALS['wpdb']->query( 'START TRANSACTION' );
	replace_everywhere( get_option( 'themewright_address' ), WP_HOME );
	$GLOBALS['wpdb']->query( 'COMMIT' );
}

// The password that is printed must work, also after site.json was lost.
$user = get_user_by( 'login', $input['user'] );
if ( $user && ! wp_check_password( $input['password'], $user->user_pass ) ) {
	wp_set_password( $input['password'], $user->ID );
}

if ( isset( $input['theme'] ) ) {
	if ( isset( $input['formerName'] ) ) {
		follow_theme( $input['theme'], $input['formerName'] );
	}
	$theme = wp_get_theme( $input['theme'] );
	if ( get_option( 'stylesheet' ) !== $theme->get_stylesheet() || get_option( 'template' ) !== $theme->get_template() ) {
		$error = $theme->errors() ?: validate_theme_requirements( $input['theme'] );
		if ( is_wp_error( $error ) ) {
			return array( 'error' => html_entity_decode( wp_strip_all_tags( $error->get_error_message() ) ) );
		}
		switch_theme( $input['theme'] );
	}
}

return array(
	'versions'      => array(
		'wordpress' => $GLOBALS['wp_version'],
		'php'       => PHP_VERSION,
	),
	'wasInstalled'  => $is_empty,
	'hasSamples'    => (bool) get_option( 'themewright_has_samples' ),
	'isNew'         => (bool) get_option( 'themewright_is_new' ),
	'activePlugins' => array_values( (array) get_option( 'active_plugins', array() ) ),
);
