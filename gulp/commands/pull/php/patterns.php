<?php
/**
 * What the theme's patterns print, in each language that the editor may have shown them in, and which PHP prints it.
 */

namespace Themewright;

/** @return \MO[] The theme's compiled translations. */
function catalogues(): array {
	global $input;
	static $catalogues = array();
	foreach ( $catalogues ? array() : ( glob( get_stylesheet_directory() . "/{$input['languages']}/*.mo" ) ?: array() ) as $file ) {
		$catalogues[] = new \MO();
		end( $catalogues )->import_from_file( $file );
	}
	return $catalogues;
}

/** @return string[][] Each name of a colour, font or other preset in theme.json, with a translation of it. */
function translated_names(): array {
	$names = array();
	foreach ( catalogues() as $catalogue ) {
		foreach ( $catalogue->entries as $entry ) {
			if ( preg_match( '/ name$/', (string) $entry->context ) ) {
				$names[] = array( $entry->singular, $entry->translations[0] );
			}
		}
	}
	return $names;
}

/** What some code gives in the site's language, in the sources' own, and in each of the theme's translations. */
function in_each_language( callable $code ): array {
	$results = array( $code() );
	foreach ( array_merge( array( new \NOOP_Translations() ), catalogues() ) as $catalogue ) {
		$translate = fn( $shown, $text, ...$rest ) => $catalogue->translate( $text, count( $rest ) > 1 ? $rest[0] : null );
		add_filter( 'gettext', $translate, 10, 3 );
		add_filter( 'gettext_with_context', $translate, 10, 4 );
		$results[] = $code();
		remove_filter( 'gettext', $translate );
		remove_filter( 'gettext_with_context', $translate );
	}
	return $results;
}

/** What a piece of a PHP file prints by itself. Null if it needs the rest of its file, or must not run twice. */
function output_of( string $code ): ?string {
	ob_start();
	try {
		$tokens = array_column( array_filter( token_get_all( $code, TOKEN_PARSE ), 'is_array' ), 0 );
		if ( array_intersect( $tokens, array( T_VARIABLE, T_FUNCTION, T_CLASS, T_CONST, T_USE, T_NAMESPACE, T_DECLARE, T_RETURN, T_EXIT, T_DIR, T_FILE, T_INCLUDE, T_INCLUDE_ONCE, T_REQUIRE, T_REQUIRE_ONCE ) ) ) {
			return null;
		}
		eval( "?>$code" );
		return ob_get_contents();
	} catch ( \Throwable $error ) {
		return null;
	} finally {
		ob_end_clean();
	}
}

/**
 * A pattern's file as markup with the word `{$input['mark']}<index>x` for each piece of PHP, and those pieces.
 *
 * @return array{markup: string, pieces: array{code: string, isJson: bool, outputs: ?string[]}[]}
 */
function source_of( string $slug ): array {
	global $input;
	static $files, $sources = array();
	$files = $files ?? pattern_files();
	if ( isset( $sources[ $slug ] ) ) {
		return $sources[ $slug ];
	}
	list( $markup, $code, $pieces ) = array( '', '', array() );
	foreach ( isset( $files[ $slug ] ) ? token_get_all( file_get_contents( $files[ $slug ] ) ) : array() as $token ) {
		list( $type, $text ) = is_array( $token ) ? $token : array( null, $token );
		if ( T_INLINE_HTML === $type ) {
			$markup .= $text;
			continue;
		}
		$code .= $text;
		if ( T_CLOSE_TAG !== $type ) {
			continue;
		}
		$outputs = in_each_language( fn() => output_of( $code ) );
		if ( '' !== $outputs[0] ) {
			// It prints a whole JSON value, with the quotes.
			$is_json  = (bool) preg_match( '/":\s*$/', $markup );
			$word     = $input['mark'] . count( $pieces ) . 'x';
			$markup  .= $is_json ? "\"$word\"" : $word;
			$pieces[] = array( 'code' => rtrim( $code ), 'isJson' => $is_json, 'outputs' => in_array( null, $outputs, true ) ? null : $outputs );
		}
		$code = '';
	}
	$sources[ $slug ] = compact( 'markup', 'pieces' );
	return $sources[ $slug ];
}

/** @return string[] A pattern's markup as it is now, and in the other languages. */
function markups_of( string $slug ): array {
	global $input;
	$markups = array( \WP_Block_Patterns_Registry::get_instance()->get_registered( $slug )['content'] ?? null );
	$source  = source_of( $slug );
	$outputs = array_column( $source['pieces'], 'outputs' );
	foreach ( in_array( null, $outputs, true ) ? array() : array_keys( $outputs[0] ?? array() ) as $language ) {
		$words = array();
		foreach ( $source['pieces'] as $index => $piece ) {
			$words[ sprintf( $piece['isJson'] ? '"%s"' : '%s', "{$input['mark']}{$index}x" ) ] = $piece['outputs'][ $language ];
		}
		$markups[] = strtr( $source['markup'], $words );
	}
	return array_unique( array_filter( $markups, 'is_string' ) );
}

/** The slug of the theme's pattern that the editor has labelled a block with. A live site has the release's slug in front. */
function label_of( array $block ): ?string {
	static $files;
	$files = $files ?? pattern_files();
	$label = (string) ( $block['attrs']['metadata']['patternName'] ?? '' );
	$found = array_intersect( array( $label, get_stylesheet() . strstr( $label, '/' ) ), array_keys( $files ) );
	return reset( $found ) ?: null;
}

/** Takes off a label that only repeats the header of a pattern. A name that someone gave the block stays. */
function without_label( array $block, string $slug ): array {
	static $titles = array();
	$file            = isset( $titles[ $slug ] ) ? null : pattern_files()[ $slug ] ?? null;
	$title           = $file ? get_file_data( $file, array( 'Title' ) )[0] : '';
	$titles[ $slug ] = $titles[ $slug ] ?? in_each_language( fn() => sanitize_text_field( _x( $title, 'Pattern title', wp_get_theme()->get( 'TextDomain' ) ) ) );
	$metadata        = array_diff_key( $block['attrs']['metadata'] ?? array(), array_flip( array( 'patternName', 'description', 'categories' ) ) );
	if ( in_array( $metadata['name'] ?? '', $titles[ $slug ], true ) ) {
		unset( $metadata['name'] );
	}
	$block['attrs']['metadata'] = $metadata;
	if ( ! $metadata ) {
		unset( $block['attrs']['metadata'] );
	}
	return $block;
}
