<?php
/**
 * Starts WP-CLI on the embedded site, for wp-cli.ts. WP-CLI starts this file again when it runs a command in a process
 * of its own, so the settings are in the environment.
 */

namespace Themewright;

function cli_setting( string $name ): string {
	return json_decode( getenv( 'THEMEWRIGHT_WP' ), true )[ $name ] ?? '';
}

// Each new PHP deprecates something in WP-CLI and its libraries. The theme's own deprecations are still shown.
set_error_handler(
	static function ( int $level, string $message, string $file ): bool {
		$is_in = fn( $folder ) => '' !== $folder && 0 === strpos( strtr( $file, '\\', '/' ), strtr( $folder, '\\', '/' ) );
		$tools = array( 'phar://', cli_setting( 'sqliteCommand' ), defined( 'WP_CLI_VENDOR_DIR' ) ? WP_CLI_VENDOR_DIR : '' );
		return E_DEPRECATED === $level && array_filter( $tools, $is_in );
	}
);

define( 'WP_HOME', cli_setting( 'address' ) );
define( 'WP_SITEURL', cli_setting( 'address' ) );

array_splice( $argv, 1, 0, array( '--path=' . cli_setting( 'root' ), '--url=' . WP_HOME, '--require=' . __DIR__ . '/wp-cli-commands.php' ) );
$_SERVER['argv'] = $argv;

// PHP 7.4 prints the #! line of a file that is included.
ob_start( static fn( string $text ): string => preg_replace( '/^#!.*\n/', '', $text ) );
require cli_setting( 'program' );
