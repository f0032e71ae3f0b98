<?php
/**
 * Plugin Name: Themewright
 * Description: Keeps the development site quiet, and keeps WordPress from deleting your theme's sources.
 */

namespace Themewright;

use WP_Error;

add_filter( 'pre_wp_mail', '__return_true' );
add_filter( 'got_url_rewrite', '__return_true' );
add_filter( 'admin_email_check_interval', '__return_zero' );

add_filter( 'pre_http_request', __NAMESPACE__ . '\answer_update_checks', 10, 3 );
add_action( 'delete_theme', __NAMESPACE__ . '\refuse_to_delete_mounted_theme' );
add_filter( 'upgrader_source_selection', __NAMESPACE__ . '\refuse_to_replace_mounted_theme', 99, 4 );

if ( WP_HTTP_BLOCK_EXTERNAL ) {
	// The browser would fetch avatars and emoji from other hosts.
	add_filter( 'pre_get_avatar_data', __NAMESPACE__ . '\use_local_avatar' );
	remove_action( 'wp_head', 'print_emoji_detection_script', 7 );
	add_action( 'admin_init', fn() => remove_action( 'admin_print_scripts', 'print_emoji_detection_script' ) );
}

/**
 * Says "nothing new" in place of wordpress.org. A check that is merely blocked logs a warning.
 *
 * @param false|array|WP_Error $response What an earlier filter answered.
 * @return false|array|WP_Error
 */
function answer_update_checks( $response, array $request, string $url ) {
	$is_check = preg_match( '#^https?://api\.wordpress\.org/(\w+/(update|version)-check|core/(browse|serve)-happy)/#', $url );
	$is_muted = WP_HTTP_BLOCK_EXTERNAL && preg_match( '#^https?://api\.wordpress\.org/translations/#', $url );
	if ( ! $is_check && ! $is_muted ) {
		return $response;
	}
	$nothing = array_fill_keys( array( 'offers', 'plugins', 'themes', 'no_update', 'translations' ), array() );
	return array(
		'response' => array( 'code' => 200 ),
		'headers'  => array(),
		'body'     => strpos( $url, '-happy' ) ? '' : wp_json_encode( $nothing ),
	);
}

function use_local_avatar( array $avatar ): array {
	return $avatar + array( 'url' => includes_url( 'images/w-logo-blue-white-bg.png' ) );
}

/** WordPress deletes a theme file by file, and would follow the link into the project. */
function is_mounted( string $theme ): bool {
	// is_link() does not know Windows's junctions.
	$folder = realpath( get_theme_root() . "/$theme" );
	return false !== $folder && dirname( $folder ) !== realpath( get_theme_root() );
}

function refuse_to_delete_mounted_theme( string $theme ): void {
	if ( is_mounted( $theme ) ) {
		wp_die( esc_html( "\"$theme\" is your project's own folder, so it cannot be deleted from here." ), 403 );
	}
}

/**
 * @param string|WP_Error $source The unpacked upload, named as the theme's folder will be.
 * @return string|WP_Error
 */
function refuse_to_replace_mounted_theme( $source, string $unpacked, object $upgrader, array $extra ) {
	if ( ! $upgrader instanceof \Theme_Upgrader || is_wp_error( $source ) ) {
		return $source;
	}
	foreach ( array( basename( $source ), $extra['theme'] ?? '' ) as $theme ) {
		if ( '' !== $theme && is_mounted( $theme ) ) {
			return new WP_Error( 'theme_mounted', "\"$theme\" is your project's own folder, so it cannot be replaced from here." );
		}
	}
	return $source;
}
