<?php
/**
 * Keeps a site whole when its address, or the name of its theme's folder, changes.
 */

namespace Themewright;

/** A table's rows, a few at a time, since a large site's would not fit in memory. */
function rows_of( string $table, string $id, string $columns, string $where = '1 = 1' ): \Generator {
	global $wpdb;
	set_time_limit( 0 );
	$last = -1;
	while ( $rows = $wpdb->get_results( "SELECT $id, $columns FROM $table WHERE $id > $last AND $where ORDER BY $id LIMIT 200", ARRAY_A ) ) {
		$last = (int) end( $rows )[ $id ];
		yield from $rows;
	}
}

/** Replaces the start of an address in the site's content, also inside JSON and serialised values. */
function replace_everywhere( string $from, string $to ): void {
	global $wpdb;
	$columns = array(
		array( $wpdb->posts, 'ID', 'post_content' ),
		array( $wpdb->posts, 'ID', 'post_excerpt' ),
		array( $wpdb->termmeta, 'meta_id', 'meta_value' ),
		array( $wpdb->term_taxonomy, 'term_taxonomy_id', 'description' ),
		array( $wpdb->postmeta, 'meta_id', 'meta_value' ),
		array( $wpdb->comments, 'comment_ID', 'comment_content' ),
		array( $wpdb->users, 'ID', 'user_url' ),
		array( $wpdb->options, 'option_id', 'option_value' ),
	);
	$end     = '/' === substr( $from, -1 ) ? '' : '(?![\w-]|[.:]\w)';
	$pattern = '#' . str_replace( '/', '\\\\?/', preg_quote( $from, '#' ) ) . "$end#";
	$spell   = fn( $found ) => false === strpos( $found[0], '\/' ) ? $to : addcslashes( $to, '/' );
	$like    = '%' . str_replace( '/', '%', $from ) . '%';
	foreach ( $columns as list( $table, $key, $column ) ) {
		foreach ( rows_of( $table, $key, $column, $wpdb->prepare( "$column LIKE %s", $like ) ) as $row ) {
			list( $id, $value ) = array_values( $row );
			// An object of a plugin's class cannot be changed while the plugin is not loaded.
			if ( ! preg_match( $pattern, $value ) || ( is_serialized( $value ) && preg_match( '/[OC]:\d+:"(?!stdClass")/', $value ) ) ) {
				continue;
			}
			$moved = map_deep( maybe_unserialize( $value ), fn( $item ) => is_string( $item ) ? preg_replace_callback( $pattern, $spell, $item ) : $item );
			$wpdb->update( $table, array( $column => is_serialized( $value ) ? serialize( $moved ) : $moved ), array( $key => $id ) );
		}
	}
	wp_cache_flush();
}

/** Files under another name what WordPress keeps by a theme's: its settings, Additional CSS, templates and styles. */
function refile_theme( string $from, string $to ): void {
	global $wpdb;
	$wpdb->update( $wpdb->options, array( 'option_name' => "theme_mods_$to" ), array( 'option_name' => "theme_mods_$from" ) );
	$wpdb->update( $wpdb->posts, array( 'post_name' => sanitize_title( $to ), 'post_title' => $to ), array( 'post_type' => 'custom_css', 'post_name' => sanitize_title( $from ) ) );
	$styles = fn( $name ) => sanitize_title( 'wp-global-styles-' . urlencode( $name ) );
	$wpdb->update( $wpdb->posts, array( 'post_name' => $styles( $to ) ), array( 'post_type' => 'wp_global_styles', 'post_name' => $styles( $from ) ) );
	$terms = "SELECT t.term_id FROM $wpdb->terms t JOIN $wpdb->term_taxonomy x ON x.term_id = t.term_id WHERE x.taxonomy = 'wp_theme' AND t.name = %s";
	foreach ( $wpdb->get_col( $wpdb->prepare( $terms, $from ) ) as $id ) {
		$wpdb->update( $wpdb->terms, array( 'name' => $to, 'slug' => sanitize_title( $to ) ), array( 'term_id' => $id ) );
	}
}

/** Does it without switch_theme(), which would shuffle widgets and menus, and run the theme's activation again. */
function rename_theme( string $from, string $to ): void {
	global $wpdb;
	if ( get_option( 'stylesheet' ) !== $from && false === get_option( "theme_mods_$from" ) ) {
		return;
	}
	// Another theme may have had the new name. WordPress looks names up without regard to case.
	if ( 0 !== strcasecmp( $from, $to ) ) {
		refile_theme( $to, "$to-replaced-" . time() );
	}
	refile_theme( $from, $to );
	foreach ( array( 'stylesheet', 'template', 'theme_switched' ) as $option ) {
		if ( get_option( $option ) === $from ) {
			update_option( $option, $to );
		}
	}
	// Template parts in saved templates, and the settings in the Customizer's drafts.
	$mentions = array( '/(<!-- wp:template-part \{(?:(?!-->).)*?"theme":")%s(")/s', '/(")%s(::[^"]+":\s*\{)/', '/("custom_css\[)%s(\]":)/' );
	$patterns = array_map( fn( $mention ) => sprintf( $mention, preg_quote( $from, '/' ) ), $mentions );
	foreach ( rows_of( $wpdb->posts, 'ID', 'post_content', $wpdb->prepare( 'post_content LIKE %s', "%$from%" ) ) as $row ) {
		$post    = (object) $row;
		$content = preg_replace_callback( $patterns, fn( $found ) => $found[1] . $to . $found[2], $post->post_content );
		if ( null !== $content && $content !== $post->post_content ) {
			$wpdb->update( $wpdb->posts, array( 'post_content' => $content ), array( 'ID' => $post->ID ) );
		}
	}
	replace_everywhere( "/wp-content/themes/$from/", "/wp-content/themes/$to/" );
	delete_site_transient( 'theme_roots' );
}

/** Follows the project's theme to a new name, wholly or not at all. `$folder` is its name on a site that recorded none. */
function follow_theme( string $name, string $folder ): void {
	global $wpdb;
	$recorded = get_option( 'themewright_theme' );
	if ( $recorded === $name ) {
		return;
	}
	// The project's folder may have been renamed too, in which case the active theme is one that is gone.
	$active  = get_option( 'stylesheet' );
	$is_gone = WP_DEFAULT_THEME !== $active && ! is_dir( get_theme_root() . "/$active" );
	$former  = $recorded ?: ( $is_gone ? $active : $folder );
	$wpdb->query( 'START TRANSACTION' );
	if ( $former !== $name ) {
		rename_theme( $former, $name );
	}
	update_option( 'themewright_theme', $name );
	$wpdb->query( 'COMMIT' );
}
