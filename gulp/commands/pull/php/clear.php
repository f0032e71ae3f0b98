<?php
/**
 * Removes the database's copies of what was pulled. Returns the ids of those that were saved again meanwhile, and stay.
 *
 * @var array{id: int, kind: string, version: string, name: ?string}[] $input Patterns come last.
 */

namespace Themewright;

function is_in_use( int $pattern ): bool {
	global $wpdb;
	$posts   = $wpdb->get_col( "SELECT post_content FROM $wpdb->posts WHERE post_type <> 'revision' AND post_content LIKE '%wp:block %'" );
	$widgets = array_column( (array) get_option( 'widget_block' ), 'content' );
	return (bool) preg_grep( "/<!-- wp:block \\{.*?\"ref\":$pattern\\b/", array_merge( $posts, $widgets ) );
}

wp_set_current_user( 1 );
$changed = array();
foreach ( $input as $item ) {
	$post = get_post( $item['id'] );
	if ( ! $post ) {
		continue;
	}
	if ( md5( $post->post_title . $post->post_content ) !== $item['version'] ) {
		$changed[] = $post->ID;
		// The files that the pull has written are what this save now differs from.
		delete_post_meta( $post->ID, BEFORE_EDIT );
		remember_files( $post->ID, $post );
	} elseif ( 'styles' === $item['kind'] ) {
		// An open editor goes on using this post.
		$empty = array( 'version' => \WP_Theme_JSON::LATEST_SCHEMA, 'isGlobalStylesUserThemeJSON' => true );
		wp_update_post( array( 'ID' => $post->ID, 'post_content' => wp_json_encode( $empty ) ) );
	} elseif ( 'pattern' === $item['kind'] && is_in_use( $post->ID ) ) {
		update_post_meta( $post->ID, '_themewright_pulled', $item['version'] );
		update_post_meta( $post->ID, '_themewright_file', $item['name'] );
		write_files_before( $post->ID, array( "patterns/{$item['name']}.php" ) );
	} else {
		wp_delete_post( $post->ID, true );
	}
}
wp_get_theme()->delete_pattern_cache();
return $changed;
