<?php
/**
 * Installs the zip as wp-admin does, activates it, and returns the theme's names and the administrator's cookies, or WordPress's refusal.
 */

namespace Themewright;

require_once ABSPATH . 'wp-admin/includes/admin.php';
require_once ABSPATH . 'wp-admin/includes/class-wp-upgrader.php';

function install(): array {
	$skin     = new \WP_Ajax_Upgrader_Skin();
	$upgrader = new \Theme_Upgrader( $skin );
	if ( true !== $upgrader->install( WP_CONTENT_DIR . '/release.zip' ) ) {
		return array( 'refusal' => html_entity_decode( wp_strip_all_tags( $skin->get_error_messages() ) ) );
	}
	$theme   = $upgrader->theme_info();
	$slug    = $theme->get_stylesheet();
	$problem = $theme->errors() ?: validate_theme_requirements( $slug );
	if ( is_wp_error( $problem ) ) {
		return array( 'refusal' => html_entity_decode( wp_strip_all_tags( $problem->get_error_message() ) ) );
	}
	switch_theme( $slug );

	$end    = time() + DAY_IN_SECONDS;
	$token  = \WP_Session_Tokens::get_instance( 1 )->create( $end );
	$cookie = fn( $name, $scheme ) => "$name=" . rawurlencode( wp_generate_auth_cookie( 1, $end, $scheme, $token ) );
	return array(
		'cookie' => $cookie( AUTH_COOKIE, 'auth' ) . '; ' . $cookie( LOGGED_IN_COOKIE, 'logged_in' ),
		'theme'  => array( 'slug' => $slug, 'name' => html_entity_decode( $theme->get( 'Name' ) ), 'version' => $theme->get( 'Version' ) ),
	);
}

return install();
