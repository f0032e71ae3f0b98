<?php
/**
 * Does for PHP's built-in server what WordPress's .htaccess does for Apache.
 */

$themewright_path = rawurldecode( explode( '?', $_SERVER['REQUEST_URI'] )[0] );

// A mounted theme may be a whole project, with its .env and .git.
if ( preg_match( '#[/\\\\]\.(?!well-known/)|\0#', $themewright_path ) ) {
	http_response_code( 404 );
	return true;
}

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
