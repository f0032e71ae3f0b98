<?php
/**
 * Installs zips as wp-admin does, and returns their names and the administrator's cookies, or WordPress's refusal.
 * It activates a theme, and leaves the plugins for probe.php.
 *
 * @var array{zips: array{kind: string, runs: bool, isActive: bool}[], host: ?string} $input `host` is the theme to activate plugins on.
 */

namespace Themewright;

require_once ABSPATH . 'wp-admin/includes/admin.php';
require_once ABSPATH . 'wp-admin/includes/class-wp-upgrader.php';

/** @return array|\WP_Error */
function theme_names( \WP_Theme $theme ) {
	$slug    = $theme->get_stylesheet();
	$problem = $theme->errors() ?: validate_theme_requirements( $slug );
	return is_wp_error( $problem ) ? $problem : array( 'slug' => $slug, 'name' => html_entity_decode( $theme->get( 'Name' ) ), 'version' => $theme->get( 'Version' ) );
}

/** @return array|\WP_Error */
function plugin_names( string $plugin, bool $is_first ) {
	$problem = validate_plugin_requirements( $plugin );
	// A later plugin may require an earlier one, which is not active yet.
	if ( is_wp_error( $problem ) && ( $is_first || 'plugin_missing_dependencies' !== $problem->get_error_code() ) ) {
		return $problem;
	}
	$header = get_plugin_data( WP_PLUGIN_DIR . "/$plugin", false, false );
	return array( 'slug' => dirname( $plugin ), 'name' => html_entity_decode( $header['Name'] ), 'version' => $header['Version'] );
}

function install( array $zips, ?string $theme ): array {
	$own   = array( 'plugins' => array(), 'folders' => array() );
	$names = array();
	foreach ( $zips as $index => list( 'kind' => $kind, 'runs' => $runs, 'isActive' => $is_active ) ) {
		$refusal  = fn( $message ) => array( 'refused' => $index, 'reason' => html_entity_decode( wp_strip_all_tags( $message ) ) );
		$skin     = new \WP_Ajax_Upgrader_Skin();
		$upgrader = 'plugin' === $kind ? new \Plugin_Upgrader( $skin ) : new \Theme_Upgrader( $skin );
		if ( true !== $upgrader->install( WP_CONTENT_DIR . "/release-$index.zip" ) ) {
			return $refusal( $skin->get_error_messages() );
		}
		$names[] = 'plugin' === $kind ? plugin_names( $upgrader->plugin_info(), ! $own['plugins'] ) : theme_names( $upgrader->theme_info() );
		if ( is_wp_error( $names[ $index ] ) ) {
			return $refusal( $names[ $index ]->get_error_message() );
		}
		$own['plugins'] = array_merge( $own['plugins'], 'plugin' === $kind ? array( $upgrader->plugin_info() ) : array() );
		$own['folders'] = array_merge( $own['folders'], $runs ? array( "{$kind}s/{$names[ $index ]['slug']}" ) : array() );
		$theme        ??= $is_active ? $names[ $index ]['slug'] : null;
	}
	switch_theme( $theme );
	update_option( 'themewright_tried', $own );

	$end    = time() + DAY_IN_SECONDS;
	$token  = \WP_Session_Tokens::get_instance( 1 )->create( $end );
	$cookie = fn( $name, $scheme ) => "$name=" . rawurlencode( wp_generate_auth_cookie( 1, $end, $scheme, $token ) );
	return array(
		'cookie'  => $cookie( AUTH_COOKIE, 'auth' ) . '; ' . $cookie( LOGGED_IN_COOKIE, 'logged_in' ),
		'names'   => $names,
		'folders' => $own['folders'],
	);
}

return install( $input['zips'], $input['host'] ?? null );
