<?php
/**
 * Starts WP-CLI on the embedded site, for wp-cli.ts. WP-CLI starts this file again when it runs a command in a process
 * of its own, so the settings are in the environment.
 */

namespace Themewright;

function cli_setting( string $name ): string {
	return json_decode( getenv( 'THEMEWRIGHT_WP' ), true )[ $name ] ?? '';
}

/** Each new PHP and WordPress deprecates something that WP-CLI uses. The project's own deprecations are still shown. */
function is_deprecation_of_cli( int $level, string $message, string $file ): bool {
	if ( ! ( $level & ( E_DEPRECATED | E_USER_DEPRECATED ) ) ) {
		return false;
	}
	$files   = array_merge( array( $file ), array_column( debug_backtrace( DEBUG_BACKTRACE_IGNORE_ARGS ), 'file' ) );
	$culprit = strtr( (string) current( preg_grep( '#[\\\\/]wp-(includes|admin)[\\\\/]|wp-cli\.php$|wp-config\.php#', $files, PREG_GREP_INVERT ) ), '\\', '/' );
	$tools   = array_filter( array( 'phar://', cli_setting( 'sqliteCommand' ), defined( 'WP_CLI_VENDOR_DIR' ) ? WP_CLI_VENDOR_DIR : '' ) );
	return ! strpos( $culprit, "eval()'d code" ) && array_filter( $tools, fn( $folder ) => 0 === strpos( $culprit, strtr( $folder, '\\', '/' ) ) );
}

set_error_handler( __NAMESPACE__ . '\is_deprecation_of_cli' );

define( 'WP_HOME', cli_setting( 'address' ) );
define( 'WP_SITEURL', cli_setting( 'address' ) );

array_splice( $argv, 1, 0, array( '--path=' . cli_setting( 'root' ), '--url=' . WP_HOME, '--require=' . __DIR__ . '/wp-cli-commands.php' ) );
$_SERVER['argv'] = $argv;

// PHP 7.4 prints the #! line of a file that is included.
ob_start( static fn( string $text ): string => preg_replace( '/^#!.*\n/', '', $text ) );
require cli_setting( 'program' );
