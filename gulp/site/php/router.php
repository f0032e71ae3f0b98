<?php
/**
 * Does for PHP's built-in server what WordPress's .htaccess does for Apache.
 */

// Only requests that have passed the access control in native-php.child.ts are answered.
if ( ! hash_equals( getenv( 'THEMEWRIGHT_PASS' ), $_SERVER['HTTP_X_THEMEWRIGHT_PASS'] ?? '' ) ) {
	http_response_code( 403 );
	return true;
}
unset( $_SERVER['HTTP_X_THEMEWRIGHT_PASS'] );
$_SERVER['SERVER_PORT'] = (string) ( parse_url( "//{$_SERVER['HTTP_HOST']}", PHP_URL_PORT ) ?? 80 );

$themewright_path = rawurldecode( explode( '?', $_SERVER['REQUEST_URI'] )[0] );
$themewright_file = $_SERVER['DOCUMENT_ROOT'] . $themewright_path;
if ( is_dir( $themewright_file ) && '/' !== substr( $themewright_path, -1 ) ) {
	header( 'Location: /' . ltrim( explode( '?', $_SERVER['REQUEST_URI'] )[0], '/' ) . '/' );
	return true;
}
if ( file_exists( $themewright_file ) ) {
	return false;
}

$_SERVER['SCRIPT_FILENAME'] = $_SERVER['DOCUMENT_ROOT'] . '/index.php';
$_SERVER['SCRIPT_NAME']     = '/index.php';
$_SERVER['PHP_SELF']        = '/index.php';
unset( $_SERVER['PATH_INFO'], $themewright_path, $themewright_file );
require $_SERVER['SCRIPT_FILENAME'];
