<?php
/**
 * Makes content from elsewhere this site's own: its addresses, and the name that the theme's work is filed under.
 *
 * @var array{kind: string, addresses: string[][], theme: ?string, isTrial: bool} $input
 */

namespace Themewright;

require_once THEMEWRIGHT_FOLDER . '/move.php';

$wpdb->query( 'START TRANSACTION' );
foreach ( $input['addresses'] as list( $from, $path ) ) {
	replace_everywhere( $from, WP_HOME . $path );
}
$wpdb->query( 'COMMIT' );
if ( $input['theme'] ) {
	follow_theme( $input['theme'], $input['theme'] );
}
update_option( 'themewright_content', $input['kind'] );
update_option( 'themewright_has_samples', true );
delete_option( 'rewrite_rules' );
if ( $input['isTrial'] ) {
	// A trial activates its own plugins, and reads WordPress's messages in English.
	update_option( 'active_plugins', array() );
	delete_option( 'WPLANG' );
	delete_metadata( 'user', 0, 'locale', '', true );
}
return true;
