<?php
/**
 * Tells whether the editor has only rewritten some blocks, or someone has edited them. In doubt they count as edited,
 * which loses nothing. So it is never enough that two blocks render alike: a shorter excerpt does, on a short post.
 *
 * A node is a piece of HTML, or a block as array{name: string, attrs: array, children: array}.
 */

namespace Themewright;

function node_of( array $block ) {
	if ( ! $block['blockName'] ) {
		return $block['innerHTML'];
	}
	$inner = array_map( __NAMESPACE__ . '\node_of', $block['innerBlocks'] );
	$next  = 0;
	foreach ( $block['innerContent'] as $html ) {
		$children[] = $html ?? $inner[ $next++ ];
	}
	return array( 'name' => $block['blockName'], 'attrs' => (array) $block['attrs'], 'children' => $children ?? array() );
}

function nodes_in( string $markup ): array {
	return array_map( __NAMESPACE__ . '\node_of', parse_blocks( $markup ) );
}

function is_blank( $node ): bool {
	return is_string( $node ) && '' === trim( $node );
}

function blocks_among( array $nodes ): array {
	return array_values( array_filter( $nodes, 'is_array' ) );
}

function own_html( array $block ): string {
	return implode( '', array_filter( $block['children'], 'is_string' ) );
}

function type_of( array $block ): ?\WP_Block_Type {
	return \WP_Block_Type_Registry::get_instance()->get_registered( $block['name'] );
}

/** The site may have had another address, and the theme another folder, when the editor saved. */
function without_origin( string $text ): string {
	return preg_replace( array( '#(https?:)?//(127\.0\.0\.1|localhost):\d+#', '#(https?://[^\s"\']+?)?/wp-content/themes/[^/\s"\']+#' ), array( '', 'theme:' ), $text );
}

/** One spelling for all that a browser reads alike: text, and each tag as its name and its attributes' values. */
function plain_html( string $html ): array {
	$html = without_origin( trim( $html ) );
	if ( false === strpos( $html, '<pre' ) ) {
		$edges = '# ?(</?(?:div|figure|figcaption|p|h\d|[uo]l|li|blockquote|cite|nav|main|section|header|footer|aside|article|table|t[rdh]|tbody|thead|details|summary|br)\b[^>]*>) ?#';
		$html  = preg_replace( array( '/>[ \t]*\r?\n\s*</', '/[ \t\r\n]+/', $edges ), array( '><', ' ', '$1' ), $html );
	}
	$decode = fn( $text ) => html_entity_decode( $text, ENT_QUOTES | ENT_HTML5 );
	$pieces = array();
	foreach ( preg_split( '/(<\/?[a-z](?:"[^"]*"|\'[^\']*\'|[^\'">])*>)/i', $html, -1, PREG_SPLIT_DELIM_CAPTURE ) as $index => $piece ) {
		if ( 0 === $index % 2 ) {
			$pieces[] = $decode( $piece );
			continue;
		}
		preg_match_all( '/(<?\/?[\w:-]+)(?:=(["\'])(.*?)\2|=([^\s>]+))?/s', $piece, $found, PREG_SET_ORDER );
		$tag = array();
		foreach ( $found as $one ) {
			$value = $decode( $one[4] ?? $one[3] ?? '' );
			$list  = array( 'class' => '/\s+/', 'style' => '/\s*;\s*/' )[ $one[1] ] ?? null;
			$value = $list ? preg_split( $list, trim( $value ), -1, PREG_SPLIT_NO_EMPTY ) : array( $value );
			sort( $value );
			$tag += $value ? array( $one[1] => $value ) : array();
		}
		ksort( $tag );
		$pieces[] = $tag;
	}
	return $pieces;
}

/**
 * What someone can have typed into a block's HTML. The classes and styles of the block's own elements are not that:
 * the editor derives them from the attributes, and each version of WordPress in its own way.
 */
function content_of( array $block ): array {
	$attributes = type_of( $block )->attributes ?? null;
	$pieces     = plain_html( own_html( $block ) );
	if ( ! $attributes || 0 !== strpos( $block['name'], 'core/' ) || preg_match( '#/(html|freeform|shortcode|missing)$#', $block['name'] ) ) {
		return $pieces;
	}
	$has_picture = preg_grep( '/\bimg\b/', array_column( $attributes, 'selector' ) );
	$content     = array();
	foreach ( array_filter( $pieces, fn( $piece ) => '' !== $piece ) as $piece ) {
		$tag      = is_array( $piece ) ? (string) current( preg_grep( '/^</', array_keys( $piece ) ) ) : '';
		$is_part  = $tag && ( preg_grep( '/^wp-(block|element)-/', $piece['class'] ?? array() ) || ( '<img' === $tag && $has_picture ) );
		$is_frame = preg_match( '/^<(div|figure|p|h\d|[uo]l|li|table|t[dh])$/', $tag );

		$content[] = serialize( $is_part || $is_frame ? array_diff_key( $piece, array( 'class' => 1, 'style' => 1 ) ) : $piece );
	}
	// In a block with no text, such as a cover, their order is the editor's too.
	if ( '' === trim( wp_strip_all_tags( own_html( $block ) ) ) ) {
		sort( $content );
	}
	return $content;
}

/** The values that are set, by their paths, such as "style.color.text". */
function leaves( array $values, string $path = '' ): array {
	$leaves = array();
	foreach ( $values as $key => $value ) {
		if ( is_array( $value ) ) {
			$leaves += leaves( $value, "$path$key." );
		} elseif ( null !== $value && '' !== $value ) {
			$leaves[ "$path$key" ] = is_string( $value ) ? html_entity_decode( without_origin( $value ), ENT_QUOTES ) : $value;
		}
	}
	return $leaves;
}

/** A block's attributes as its registered type reads them: with the defaults, and without those that its HTML holds. */
function settings_of( array $block ): array {
	$attributes = $block['attrs'];
	foreach ( type_of( $block )->attributes ?? array() as $key => $schema ) {
		$attributes[ $key ] = isset( $schema['source'] ) ? null : $attributes[ $key ] ?? $schema['default'] ?? null;
	}
	if ( 'core/query' === $block['name'] ) {
		// The editor numbers each query, and fills in the site's page size.
		unset( $attributes['queryId'] );
		if ( ! empty( $attributes['query']['inherit'] ) || empty( $attributes['query']['perPage'] ) ) {
			$attributes['query']['perPage'] = (int) get_option( 'posts_per_page' );
		}
	}
	return leaves( $attributes );
}

/** Without its inner blocks, and for the newest post. */
function rendered( array $block ): string {
	global $post;
	$post   = get_posts( 'numberposts=1' )[0] ?? null;
	$html   = own_html( $block );
	$parsed = array( 'blockName' => $block['name'], 'attrs' => $block['attrs'], 'innerBlocks' => array(), 'innerHTML' => $html, 'innerContent' => array( $html ) );
	// WordPress counts up in the names that it makes for layouts and ids.
	return trim( preg_replace( '/\b(wp-(?:container|elements|block-search__input)[a-z_-]*?-|is-style-[\w-]+--)[\da-f]+\b/', '$1', render_block( $parsed ) ) );
}

/** Whether `$saved` is what the editor makes of `$own`, inner blocks aside. */
function is_rewrite( array $saved, array $own ): bool {
	if ( $saved['name'] !== $own['name'] ) {
		return false;
	}
	list( $new, $old ) = array( settings_of( $saved ), settings_of( $own ) );
	$needs_proof       = content_of( $saved ) !== content_of( $own );
	$type              = type_of( $own );
	foreach ( $old as $path => $value ) {
		if ( ( $new[ $path ] ?? null ) === $value ) {
			continue;
		}
		// The editor moves a value out of an attribute that the type no longer has, or to a style of the same name.
		$is_gone = $type && ! isset( $type->attributes[ strtok( $path, '.' ) ] );
		$places  = array_keys( array_filter( array_diff_key( $new, $old ), fn( $other ) => $other === $value || "$value%" === $other ) );
		$moved   = current( $is_gone ? $places : preg_grep( '/^style\..*' . preg_quote( $path, '/' ) . '$/i', $places ) );
		if ( isset( $new[ $path ] ) || ( false === $moved && ! $is_gone ) ) {
			return false;
		}
		unset( $new[ (string) $moved ] );
		$needs_proof = $needs_proof || false === $moved;
	}
	foreach ( array_diff_key( $new, $old ) as $path => $value ) {
		$is_binding = 0 === strpos( $path, 'metadata.bindings.' ) && empty( $own['attrs']['metadata']['bindings'] );
		// The editor copies these from the HTML.
		$is_copied = in_array( $path, array( 'alt', 'anchor', 'ariaLabel', 'className' ), true ) && preg_match( '/\b(alt|id|aria-label|class)="([^"]* )?' . preg_quote( (string) $value, '/' ) . '[" ]/', html_entity_decode( own_html( $own ), ENT_QUOTES ) );
		if ( ! $is_binding && ! $is_copied ) {
			return false;
		}
		$needs_proof = $needs_proof || $is_binding;
	}
	if ( ! $needs_proof ) {
		return true;
	}
	$shown = rendered( $saved );
	return '' !== $shown && plain_html( $shown ) === plain_html( rendered( $own ) );
}

/**
 * The index after the saved nodes, from `$at` on, that are a rewrite of all the theme's own nodes. Null if there are none.
 *
 * @param callable $versions Gives the lists of nodes that a pattern's slug may have stood for.
 * @param string[] $within   The patterns that hold these nodes.
 */
function end_of_rewrite( array $saved, int $at, array $own, callable $versions, array $within = array() ): ?int {
	foreach ( array_filter( $own, fn( $node ) => ! is_blank( $node ) ) as $node ) {
		while ( is_blank( $saved[ $at ] ?? null ) ) {
			++$at;
		}
		$other = $saved[ $at ] ?? null;
		if ( is_string( $node ) ) {
			$at = is_string( $other ) && plain_html( $other ) === plain_html( $node ) ? $at + 1 : null;
		} elseif ( is_array( $other ) && is_rewrite( $other, $node ) ) {
			$inner = blocks_among( $other['children'] );
			$at    = count( $inner ) === end_of_rewrite( $inner, 0, blocks_among( $node['children'] ), $versions, $within ) ? $at + 1 : null;
		} else {
			$at = 'core/pattern' === $node['name'] ? end_of_pattern( $saved, $at, $node['attrs']['slug'] ?? '', $versions, $within ) : null;
		}
		if ( null === $at ) {
			return null;
		}
	}
	return $at;
}

function end_of_pattern( array $saved, int $at, string $slug, callable $versions, array $within = array() ): ?int {
	foreach ( in_array( $slug, $within, true ) ? array() : $versions( $slug ) as $nodes ) {
		$end = end_of_rewrite( $saved, $at, $nodes, $versions, array_merge( $within, array( $slug ) ) );
		if ( null !== $end ) {
			return $end;
		}
	}
	return null;
}
