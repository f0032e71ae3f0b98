<?php
/**
 * Writes WordPress's own export of a copy of the site to export.xml, and returns how many attachments it has.
 *
 * @var string $input The address that the site is to have in it.
 */

namespace Themewright;

require_once ABSPATH . 'wp-admin/includes/admin.php';
require_once ABSPATH . 'wp-admin/includes/export.php';
require_once THEMEWRIGHT_FOLDER . '/move.php';

$wpdb->query( 'START TRANSACTION' );
replace_everywhere( WP_HOME, $input );
$wpdb->query( 'COMMIT' );
foreach ( array( 'home_url', 'site_url', 'content_url', 'wp_get_attachment_url', 'option_home', 'option_siteurl' ) as $hook ) {
	add_filter( $hook, fn( $url ) => str_replace( WP_HOME, $input, $url ), 99 );
}

// WordPress exports only the types that are registered, and no theme or plugin is loaded here.
$types = $wpdb->get_col( "SELECT DISTINCT post_type FROM $wpdb->posts" );
foreach ( array_diff( $types, get_post_types() ) as $type ) {
	register_post_type( $type );
}
foreach ( $wpdb->get_col( "SELECT DISTINCT taxonomy FROM $wpdb->term_taxonomy" ) as $taxonomy ) {
	taxonomy_exists( $taxonomy ) || register_taxonomy( $taxonomy, array() );
	array_map( fn( $type ) => register_taxonomy_for_object_type( $taxonomy, $type ), $types );
}
add_filter( 'wxr_export_skip_postmeta', fn( $skip, $key ) => $skip || 0 === strpos( $key, '_themewright_' ), 10, 2 );
// Nothing but the export may get into the file.
ini_set( 'display_errors', '0' );
wp_suspend_cache_addition( true );

$file = fopen( THEMEWRIGHT_FOLDER . '/export.xml', 'w' );
$lost = false;
ob_start(
	function ( string $text ) use ( $file, &$lost ): string {
		$lost = $lost || fwrite( $file, $text ) !== strlen( $text );
		return '';
	},
	65536
);
export_wp();
ob_end_flush();
if ( $lost || ! fclose( $file ) ) {
	wp_die( 'The export could not be written. The disk may be full.' );
}
return (int) $wpdb->get_var( "SELECT COUNT(*) FROM $wpdb->posts WHERE post_type = 'attachment'" );
