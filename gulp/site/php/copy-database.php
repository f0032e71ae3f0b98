<?php
/**
 * Copies the database as it is at one moment, whatever other requests are writing, and takes the secrets out of the copy.
 *
 * @var string $input The copy's name, in the site's folder.
 */

namespace Themewright;

const SECRET_OPTIONS = array(
	'*_transient_*',
	'auth_key',
	'auth_salt',
	'secure_auth_*',
	'logged_in_key',
	'logged_in_salt',
	'nonce_key',
	'nonce_salt',
	'secret_key',
	'recovery_keys',
	'adminhash',
	'mailserver_pass',
	'ftp_credentials',
	'connectors_*_api_key',
);

set_time_limit( 0 );
$open = fn( $file ) => new \PDO( "sqlite:$file", null, null, array( \PDO::ATTR_ERRMODE => \PDO::ERRMODE_EXCEPTION ) );
$open( FQDB )->prepare( 'VACUUM INTO ?' )->execute( array( THEMEWRIGHT_FOLDER . "/$input" ) );

$copy = $open( THEMEWRIGHT_FOLDER . "/$input" );
$copy->exec( 'PRAGMA journal_mode = OFF' );
$copy->exec( "UPDATE $wpdb->users SET user_pass = '', user_activation_key = ''" );
$copy->exec( "DELETE FROM $wpdb->usermeta WHERE meta_key IN ( 'session_tokens', '_application_passwords', '_new_email' )" );
$copy->exec( "DELETE FROM $wpdb->postmeta WHERE meta_key = '_edit_lock'" );
foreach ( SECRET_OPTIONS as $pattern ) {
	$copy->prepare( "DELETE FROM $wpdb->options WHERE option_name GLOB ?" )->execute( array( $pattern ) );
}
// What is deleted stays in the file's free pages until this.
$copy->exec( 'VACUUM' );
return true;
