<?php
/**
 * Themewright writes this file at each start. Put your own constants in dev.wordpress.constants, or in
 * wp-config.local.php in the folder above.
 */

$themewright = array();

if ( file_exists( $themewright['folder'] . '/wp-config.local.php' ) ) {
	require $themewright['folder'] . '/wp-config.local.php';
}

$themewright_constants = array(
	'THEMEWRIGHT_FOLDER'         => $themewright['folder'],
	'THEMEWRIGHT_LOCALE'         => $themewright['locale'] ?? '',
	'WP_HOME'                    => $themewright['url'],
	'WP_SITEURL'                 => $themewright['url'],
	'WP_ENVIRONMENT_TYPE'        => 'local',
	'WP_DEVELOPMENT_MODE'        => 'theme',
	'WP_DEBUG'                   => true,
	'WP_DEBUG_DISPLAY'           => false,
	'WP_DEBUG_LOG'               => $themewright['folder'] . '/debug.log',
	'WP_HTTP_BLOCK_EXTERNAL'     => ! $themewright['online'],
	'AUTOMATIC_UPDATER_DISABLED' => true,
	'DISABLE_WP_CRON'            => true,
	'DISALLOW_FILE_EDIT'         => true,
	'FS_METHOD'                  => 'direct',
	'DB_DIR'                     => $themewright['folder'] . '/database',
	'DB_FILE'                    => 'wordpress.sqlite',
	// WAL needs shared memory. Two WebAssembly PHPs have none, and would lose each other's writes.
	'SQLITE_JOURNAL_MODE'        => 'wasm' === $themewright['runtime'] ? 'DELETE' : null,
	'DB_NAME'                    => 'wordpress',
	'DB_USER'                    => '',
	'DB_PASSWORD'                => '',
	'DB_HOST'                    => '',
	'DB_CHARSET'                 => 'utf8mb4',
	'DB_COLLATE'                 => '',
	// Cookies ignore ports, so two sites on one machine would otherwise share a login.
	'COOKIEHASH'                 => md5( $themewright['secret'] ),
);
foreach ( array( 'AUTH', 'SECURE_AUTH', 'LOGGED_IN', 'NONCE' ) as $themewright_name ) {
	$themewright_constants[ "{$themewright_name}_KEY" ]  = hash_hmac( 'sha256', "$themewright_name key", $themewright['secret'] );
	$themewright_constants[ "{$themewright_name}_SALT" ] = hash_hmac( 'sha256', "$themewright_name salt", $themewright['secret'] );
}
foreach ( $themewright['constants'] + $themewright_constants as $themewright_name => $themewright_value ) {
	defined( $themewright_name ) || define( $themewright_name, $themewright_value );
}

defined( 'ABSPATH' ) || define( 'ABSPATH', __DIR__ . '/' );

// On PHP 8.4 and later, an older WordPress logs hundreds of deprecations in its own code, which would bury the theme's.
if ( PHP_VERSION_ID >= 80400 ) {
	$themewright_handler = set_error_handler(
		static function ( int $level, string $message, string $file ) use ( &$themewright_handler ): bool {
			$is_in_core = E_DEPRECATED === $level && preg_match( '#[\\\\/]wp-(includes|admin)[\\\\/]#', $file );
			return $is_in_core || ( $themewright_handler && $themewright_handler( ...func_get_args() ) );
		}
	);
}

if ( $themewright['trace'] && ! defined( 'WP_CLI' ) ) {
	require $themewright['folder'] . '/trace.php';
}
unset( $themewright, $themewright_constants, $themewright_name, $themewright_value );

$table_prefix = 'wp_';

require_once ABSPATH . 'wp-settings.php';
