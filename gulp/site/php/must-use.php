<?php
/**
 * Plugin Name: Themewright
 * Description: Keeps the development site quiet, and keeps WordPress from deleting your project's sources.
 */

namespace Themewright;

use WP_Error;

add_filter( 'pre_wp_mail', '__return_true' );
add_filter( 'got_url_rewrite', '__return_true' );
add_filter( 'admin_email_check_interval', '__return_zero' );

add_filter( 'pre_http_request', __NAMESPACE__ . '\answer_update_checks', 10, 3 );
add_action( 'delete_theme', fn( $theme ) => refuse_to_delete_mounted( get_theme_root(), $theme ) );
foreach ( array( 'pre_uninstall_plugin', 'delete_plugin' ) as $themewright_hook ) {
	add_action( $themewright_hook, fn( $plugin ) => refuse_to_delete_mounted( WP_PLUGIN_DIR, dirname( $plugin ) ) );
}
add_filter( 'upgrader_source_selection', __NAMESPACE__ . '\refuse_to_replace_mounted', 99, 4 );
add_action( 'plugins_loaded', __NAMESPACE__ . '\log_in_once' );
if ( function_exists( __NAMESPACE__ . '\trace' ) ) {
	add_filter( 'pre_wp_mail', __NAMESPACE__ . '\trace_mail', 10, 2 );
	add_action( 'save_post', __NAMESPACE__ . '\trace_saved', 10, 2 );
	add_action( 'deleted_post', __NAMESPACE__ . '\trace_saved', 10, 2 );
}
if ( WP_DEVELOPMENT_MODE ) {
	add_action( 'wp_loaded', __NAMESPACE__ . '\follow_post_types' );
}
add_filter( 'rest_dispatch_request', __NAMESPACE__ . '\export_theme_alone', 10, 3 );

add_filter( 'load_textdomain_mofile', __NAMESPACE__ . '\catalogue_behind_link', 10, 2 );
if ( THEMEWRIGHT_LOCALE ) {
	add_filter( 'pre_option_WPLANG', fn() => THEMEWRIGHT_LOCALE );
	add_filter( 'gettext_with_context_default', __NAMESPACE__ . '\direction_of_language', 10, 3 );
}

if ( defined( 'THEMEWRIGHT_WITHOUT_THEME' ) ) {
	// WordPress looks for functions.php in these, and this folder has none.
	add_filter( 'template_directory', fn() => __DIR__ );
	add_filter( 'stylesheet_directory', fn() => __DIR__ );
}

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

/** A theme's catalogues are named by the locale alone. WordPress does not know `__DIR__`, behind the link, for the theme's. */
function catalogue_behind_link( ?string $file, ?string $domain ): string {
	$file  = (string) $file;
	$is_in = fn( $theme ) => 0 === strpos( wp_normalize_path( $file ), wp_normalize_path( (string) realpath( $theme ) ) . '/' );
	if ( 0 !== strpos( basename( $file ), "$domain-" ) || is_file( $file ) || ! ( $is_in( get_stylesheet_directory() ) || $is_in( get_template_directory() ) ) ) {
		return $file;
	}
	return dirname( $file ) . '/' . substr( basename( $file ), strlen( "$domain-" ) );
}

/** WordPress takes the direction from its own translations, which the site may lack. */
function direction_of_language( string $translation, string $text, string $context ): string {
	$right_to_left = '/^(ar|ar[qy]|azb|bal|ckb|dv|fa|haz|he|ps|skr|snd|ug|ur|yi)(_|$)/';
	return 'text direction' === $context && preg_match( $right_to_left, determine_locale() ) ? 'rtl' : $translation;
}

function use_local_avatar( array $avatar ): array {
	return $avatar + array( 'url' => includes_url( 'images/w-logo-blue-white-bg.png' ) );
}

/** WordPress deletes a theme or plugin file by file, and would follow the link into the project. */
function is_mounted( string $root, string $name ): bool {
	// is_link() does not know Windows's junctions.
	$folder = in_array( $name, array( '', '.' ), true ) ? false : realpath( "$root/$name" );
	return false !== $folder && dirname( $folder ) !== realpath( $root );
}

function refuse_to_delete_mounted( string $root, string $name ): void {
	if ( is_mounted( $root, $name ) ) {
		wp_die( esc_html( "\"$name\" is your project's own folder, so it cannot be deleted from here." ), 403 );
	}
}

/**
 * @param string|WP_Error $source The unpacked upload, named as its folder will be.
 * @return string|WP_Error
 */
function refuse_to_replace_mounted( $source, string $unpacked, object $upgrader, array $extra ) {
	$is_theme = $upgrader instanceof \Theme_Upgrader;
	if ( is_wp_error( $source ) || ! ( $is_theme || $upgrader instanceof \Plugin_Upgrader ) ) {
		return $source;
	}
	foreach ( array( basename( $source ), $extra['theme'] ?? dirname( $extra['plugin'] ?? '' ) ) as $name ) {
		if ( is_mounted( $is_theme ? get_theme_root() : WP_PLUGIN_DIR, $name ) ) {
			return new WP_Error( 'mounted', "\"$name\" is your project's own folder, so it cannot be replaced from here." );
		}
	}
	return $source;
}

/**
 * Makes the Site Editor's Export zip the copy that access.ts has made, and never the project around the theme.
 *
 * @param mixed $result What an earlier filter answered.
 * @return mixed
 */
function export_theme_alone( $result, \WP_REST_Request $request, string $route ) {
	if ( '/wp-block-editor/v1/export' !== $route || ! is_mounted( get_theme_root(), get_stylesheet() ) ) {
		return $result;
	}
	$copy = THEMEWRIGHT_FOLDER . '/export/' . get_stylesheet();
	if ( ! is_dir( $copy ) ) {
		return new WP_Error( 'mounted', 'Export this theme from the Site Editor.', array( 'status' => 403 ) );
	}
	add_filter( 'stylesheet_directory', fn() => $copy );
	return $result;
}

function trace_saved( int $id, \WP_Post $post ): void {
	if ( in_array( $post->post_type, array( 'wp_template', 'wp_template_part', 'wp_global_styles', 'wp_block' ), true ) ) {
		// The request's other work has to be in the database first.
		register_shutdown_function( __NAMESPACE__ . '\trace', 'saved', '', array() );
	}
}

/** @param bool|null $answer What an earlier filter answered. */
function trace_mail( $answer, array $mail ): bool {
	if ( wp_installing() ) {
		return true;
	}
	$text = trim( strip_tags( preg_replace( '#<(style|head)\b.*?</\1>|<(https?://[^>]+)>#is', '$2', (string) $mail['message'] ) ) );
	$text = mb_substr( preg_replace( '/\s*[\r\n]\s*/', "\n    ", $text ), 0, 2000 );
	trace( 'mail', 'Mail to ' . implode( ', ', (array) $mail['to'] ) . ", not sent: {$mail['subject']}\n    $text", array() );
	return true;
}

/** Honours the link from loginQuery() in site-files.ts. Of two requests, only one can delete the file. */
function log_in_once(): void {
	$token = $_GET['themewright-login'] ?? null;
	if ( ! is_string( $token ) ) {
		return;
	}
	$file     = THEMEWRIGHT_FOLDER . '/login-link';
	$is_valid = is_file( $file ) && filemtime( $file ) > time() - 600 && hash_equals( file_get_contents( $file ), hash( 'sha256', $token ) );
	$user     = get_user_by( 'login', 'admin' );
	if ( $is_valid && $user && @unlink( $file ) ) {
		wp_set_auth_cookie( $user->ID, true );
	}
	header( 'Cache-Control: no-store' );
	header( 'Location: ' . home_url( '/' ) );
	exit;
}

/** A post type that has just been written gets its permalinks with no visit to the settings. A live site needs that visit. */
function follow_post_types(): void {
	$wanted = md5( serialize( array( $GLOBALS['wp_rewrite']->extra_permastructs, $GLOBALS['wp_rewrite']->extra_rules_top ) ) );
	if ( ! wp_installing() && get_option( 'themewright_permalinks' ) !== $wanted ) {
		update_option( 'themewright_permalinks', $wanted );
		flush_rewrite_rules( false );
	}
}
