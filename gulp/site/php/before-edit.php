<?php
/**
 * Plugin Name: Themewright: before an edit
 * Description: Remembers the theme's files as they were when the Site Editor saved over them, so that pull can tell a later change.
 */

namespace Themewright;

const BEFORE_EDIT        = '_themewright_before';
const BEFORE_EDIT_FORMAT = 1;

add_action( 'wp_after_insert_post', __NAMESPACE__ . '\remember_files', 10, 4 );

/** A checkout's line endings, a formatter's indentation and `rename` all leave it the same. */
function fingerprint( string $file ): ?string {
	$slug = preg_replace( '/[^a-z\d]+/i', '[-_]?', get_stylesheet() );
	return is_file( $file ) ? md5( preg_replace( array( '/\s+/', "/$slug/i" ), array( ' ', '' ), file_get_contents( $file ) ) ) : null;
}

/** @return array<string, string> The files of the theme's patterns, and of its parent's, by slug. */
function pattern_files(): array {
	$files = array();
	foreach ( array_filter( array( wp_get_theme(), wp_get_theme()->parent() ) ) as $theme ) {
		foreach ( $theme->get_block_patterns() ?: array() as $name => $pattern ) {
			$files += array( $pattern['slug'] => $theme->get_stylesheet_directory() . "/patterns/$name" );
		}
	}
	return $files;
}

/** @return array<string, string> The markup of the patterns that some markup names, and of those that they name, by slug. */
function patterns_in( string $markup, array $found = array() ): array {
	preg_match_all( '/<!--\s+wp:pattern\s+\{[^}]*"slug": ?"([^"]+)"/', $markup, $named );
	foreach ( array_map( 'stripslashes', $named[1] ) as $slug ) {
		$content = \WP_Block_Patterns_Registry::get_instance()->get_registered( $slug )['content'] ?? null;
		if ( null !== $content && ! isset( $found[ $slug ] ) ) {
			$found = patterns_in( $content, $found + array( $slug => $content ) );
		}
	}
	return $found;
}

/** The file of a template or part, from the theme's root. */
function template_file( \WP_Post $post ): string {
	return get_block_theme_folders()[ $post->post_type ] . "/$post->post_name.html";
}

/** What that file holds, or the parent theme's. */
function template_markup( \WP_Post $post ): ?string {
	$found = _get_block_template_file( $post->post_type, $post->post_name );
	return $found ? file_get_contents( $found['path'] ) : null;
}

function files_before( int $id ): ?array {
	$before = json_decode( (string) get_post_meta( $id, BEFORE_EDIT, true ), true );
	return BEFORE_EDIT_FORMAT === ( $before['format'] ?? null ) ? $before : null;
}

/** @param string[] $files From the theme's root. */
function write_files_before( int $id, array $files, array $more = array() ): void {
	$prints = array_map( fn( $file ) => fingerprint( get_stylesheet_directory() . "/$file" ), $files );
	$before = array( 'format' => BEFORE_EDIT_FORMAT, 'files' => array_combine( $files, $prints ) ) + $more;
	update_post_meta( $id, BEFORE_EDIT, wp_slash( wp_json_encode( $before ) ) );
}

/** The post of the global styles is there before any edit, and after a reset. */
function holds_edits( \WP_Post $post ): bool {
	$styles = json_decode( $post->post_content, true );
	$values = array( $styles['settings'] ?? array(), $styles['styles'] ?? array() );
	$found  = 'wp_global_styles' !== $post->post_type;
	array_walk_recursive( $values, function () use ( &$found ) { $found = true; } );
	return $found;
}

/** The first save counts, since from then on the editor shows its own copy and no change to the files. */
function remember_files( int $id, \WP_Post $post, bool $is_update = false, ?\WP_Post $earlier = null ): void {
	$is_styles = 'wp_global_styles' === $post->post_type;
	if ( wp_installing() || ! ( $is_styles || in_array( $post->post_type, array( 'wp_template', 'wp_template_part' ), true ) ) ) {
		return;
	}
	$root = get_stylesheet_directory();
	if ( ! holds_edits( $post ) ) {
		delete_post_meta( $id, BEFORE_EDIT );
		return;
	}
	if ( files_before( $id ) ) {
		return;
	}
	// Edits that have no record were made on another site.
	$more = array( 'isImported' => defined( 'WP_IMPORTING' ) || ( $earlier && holds_edits( $earlier ) ) );
	if ( $is_styles ) {
		$files             = array_map( fn( $file ) => 'styles/' . basename( $file ), glob( "$root/styles/*.json" ) ?: array() );
		$more['themeJson'] = is_file( "$root/theme.json" ) ? file_get_contents( "$root/theme.json" ) : '{}';
	} else {
		$more['patterns'] = patterns_in( (string) template_markup( $post ) );
		$own              = preg_grep( '#^' . preg_quote( "$root/", '#' ) . '#', array_intersect_key( pattern_files(), $more['patterns'] ) );
		$files            = array_merge( array( template_file( $post ) ), array_map( fn( $file ) => substr( $file, strlen( "$root/" ) ), array_values( $own ) ) );
	}
	write_files_before( $id, $files, $more );
}
