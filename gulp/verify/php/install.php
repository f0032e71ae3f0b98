<?php
/**
 * Installs the zip as wp-admin does, and returns its names and the administrator's cookies, or WordPress's refusal.
 * A theme is activated here, and a plugin by probe.php.
 *
 * @var ?string $input For a plugin, the theme to run it on.
 */

namespace Themewright;

require_once ABSPATH . 'wp-admin/includes/admin.php';
require_once ABSPATH . 'wp-admin/includes/class-wp-upgrader.php';

/** @return array|\WP_Error */
function adopt_theme( \WP_Theme $theme ) {
	$slug    = $theme->get_stylesheet();
	$problem = $theme->errors() ?: validate_theme_requirements( $slug );
	if ( is_wp_error( $problem ) ) {
		return $problem;
	}
	switch_theme( $slug );
	return array( 'slug' => $slug, 'name' => html_entity_decode( $theme->get( 'Name' ) ), 'version' => $theme->get( 'Version' ) );
}

/** @return array|\WP_Error */
function adopt_plugin( string $plugin, string $theme ) {
	$problem = validate_plugin_requirements( $plugin );
	if ( is_wp_error( $problem ) ) {
		return $problem;
	}
	switch_theme( $theme );
	update_option( 'themewright_plugin', $plugin );
	$header = get_plugin_data( WP_PLUGIN_DIR . "/$plugin", false, false );
	return array( 'slug' => dirname( $plugin ), 'name' => html_entity_decode( $header['Name'] ), 'version' => $header['Version'] );
}

function install( ?string $host ): array {
	$refusal  = fn( $message ) => array( 'refusal' => html_entity_decode( wp_strip_all_tags( $message ) ) );
	$skin     = new \WP_Ajax_Upgrader_Skin();
	$upgrader = $host ? new \Plugin_Upgrader( $skin ) : new \Theme_Upgrader( $skin );
	if ( true !== $upgrader->install( WP_CONTENT_DIR . '/release.zip' ) ) {
		return $refusal( $skin->get_error_messages() );
	}
	$names = $host ? adopt_plugin( $upgrader->plugin_info(), $host ) : adopt_theme( $upgrader->theme_info() );
	if ( is_wp_error( $names ) ) {
		return $refusal( $names->get_error_message() );
	}

	$end    = time() + DAY_IN_SECONDS;
	$token  = \WP_Session_Tokens::get_instance( 1 )->create( $end );
	$cookie = fn( $name, $scheme ) => "$name=" . rawurlencode( wp_generate_auth_cookie( 1, $end, $scheme, $token ) );
	return array(
		'cookie' => $cookie( AUTH_COOKIE, 'auth' ) . '; ' . $cookie( LOGGED_IN_COOKIE, 'logged_in' ),
		'theme'  => $names,
	);
}

return install( $input ?? null );
