<?php
/**
 * Puts the rows that content/export-file.ts has read in the place of a new site's content, some thousands at a time.
 * It writes to SQLite itself, since the driver would parse each statement, at many times the cost.
 *
 * @var int $input Where in rows.jsonl to go on.
 * @return int|null Where to go on, or null at the end.
 */

namespace Themewright;

function clear_content( \PDO $sqlite ): void {
	global $wpdb;
	foreach ( array( 'posts', 'postmeta', 'comments', 'commentmeta', 'terms', 'termmeta', 'term_taxonomy', 'term_relationships' ) as $table ) {
		$sqlite->exec( "DELETE FROM {$wpdb->$table}" );
	}
	$sqlite->exec( "DELETE FROM $wpdb->options WHERE option_name GLOB '*_children' OR option_name GLOB 'theme_mods_*' OR option_name GLOB '*_transient_*'" );
}

/** An export has no file types, and an old one no sizes of pictures. */
function describe_attachments( \PDO $sqlite ): void {
	global $wpdb;
	$described = "SELECT post_id FROM $wpdb->postmeta WHERE meta_key = '_wp_attachment_metadata'";
	$files     = $sqlite->query( "SELECT post_id, meta_value, post_id IN ( $described ) FROM $wpdb->postmeta WHERE meta_key = '_wp_attached_file'" );
	$set_type  = $sqlite->prepare( "UPDATE $wpdb->posts SET post_mime_type = ? WHERE ID = ?" );
	$add_sizes = $sqlite->prepare( "INSERT INTO $wpdb->postmeta ( post_id, meta_key, meta_value ) VALUES ( ?, '_wp_attachment_metadata', ? )" );
	$types     = wp_get_mime_types() + array( 'svg' => 'image/svg+xml' );
	foreach ( $files->fetchAll( \PDO::FETCH_NUM ) as list( $id, $file, $is_described ) ) {
		$set_type->execute( array( (string) wp_check_filetype( $file, $types )['type'], $id ) );
		$size = $is_described ? false : @getimagesize( WP_CONTENT_DIR . "/uploads/$file" );
		if ( $size ) {
			$add_sizes->execute( array( $id, serialize( array( 'width' => $size[0], 'height' => $size[1], 'file' => $file, 'sizes' => array() ) ) ) );
		}
	}
}

function count_content( \PDO $sqlite ): void {
	global $wpdb;
	$sqlite->exec( "UPDATE $wpdb->posts SET comment_count = ( SELECT COUNT(*) FROM $wpdb->comments WHERE comment_post_ID = ID AND comment_approved = '1' AND comment_type != 'note' )" );
	$sqlite->exec( "UPDATE $wpdb->term_taxonomy AS x SET count = ( SELECT COUNT(*) FROM $wpdb->term_relationships r JOIN $wpdb->posts ON ID = r.object_id WHERE r.term_taxonomy_id = x.term_taxonomy_id AND post_status = 'publish' )" );
}

function import_rows( int $offset ): ?int {
	global $wpdb;
	set_time_limit( 0 );
	$sqlite = new \PDO( 'sqlite:' . FQDB, null, null, array( \PDO::ATTR_ERRMODE => \PDO::ERRMODE_EXCEPTION ) );
	$rows   = fopen( THEMEWRIGHT_FOLDER . '/rows.jsonl', 'r' );
	fseek( $rows, $offset );
	$sqlite->beginTransaction();
	if ( 0 === $offset ) {
		clear_content( $sqlite );
	}
	$prepared = array();
	for ( $left = 10000; $left > 0 && false !== ( $line = fgets( $rows ) ); $left-- ) {
		list( $table, $row ) = json_decode( $line, true, 4, JSON_THROW_ON_ERROR );
		$sql                 = "INSERT OR REPLACE INTO {$wpdb->$table} ( " . implode( ', ', array_keys( $row ) ) . ' ) VALUES ( ?' . str_repeat( ', ?', count( $row ) - 1 ) . ' )';
		( $prepared[ $sql ] ??= $sqlite->prepare( $sql ) )->execute( array_values( $row ) );
	}
	if ( $left > 0 ) {
		describe_attachments( $sqlite );
		count_content( $sqlite );
	}
	$sqlite->commit();
	return $left > 0 ? null : ftell( $rows );
}

return import_rows( $input );
