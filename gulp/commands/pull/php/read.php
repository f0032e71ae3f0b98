<?php
/**
 * Reads what the Site Editor has saved, with no id of this site's database left in it. It runs after compare.php and
 * patterns.php, and uses the site's before-edit.php.
 *
 * @var array{saved: array[], theme: string, languages: string, mark: string} $input
 */

namespace Themewright;

function reference_to( string $slug ): array {
	return array( 'name' => 'core/pattern', 'attrs' => compact( 'slug' ), 'children' => array() );
}

/** @param bool $lists_links Whether the theme's own menus here all list their links, so that none stands for the site's menu. */
function detach( $block, bool $lists_links = false ) {
	if ( is_string( $block ) ) {
		return $block;
	}
	$label = label_of( $block );
	$block = $label ? without_label( $block, $label ) + compact( 'label' ) : $block;
	list( 'name' => $name, 'attrs' => $attributes ) = $block;
	if ( 'core/template-part' === $name && ( $attributes['theme'] ?? '' ) === get_stylesheet() ) {
		unset( $attributes['theme'] );
	} elseif ( 'core/block' === $name ) {
		if ( ! empty( $attributes['content'] ) ) {
			throw new \DomainException( 'it overrides the content of a synced pattern. Detach that pattern in the editor' );
		}
		// markup.ts names the pattern's file.
		return reference_to( 'themewright-pattern-' . (int) ( $attributes['ref'] ?? 0 ) );
	} elseif ( 'core/navigation' === $name && isset( $attributes['ref'] ) ) {
		// With no menu named, WordPress shows the site's newest. Any other is written out.
		if ( $lists_links || (int) $attributes['ref'] !== ( get_posts( 'post_type=wp_navigation&numberposts=1&fields=ids' )[0] ?? 0 ) ) {
			$block['children'] = blocks_among( nodes_in( get_post( $attributes['ref'] )->post_content ?? '' ) );
		}
		unset( $attributes['ref'] );
	} elseif ( in_array( $name, array( 'core/navigation-link', 'core/navigation-submenu' ), true ) ) {
		unset( $attributes['id'], $attributes['type'], $attributes['kind'], $attributes['metadata']['bindings'] );
	} elseif ( preg_match( '#^core/(image|cover|gallery|media-text|video|audio|file)$#', $name ) ) {
		unset( $attributes['id'], $attributes['ids'], $attributes['mediaId'], $attributes['mediaLink'] );
		// The editor expects a Media & Text block with no id to have no size class either.
		$classes = array( '/ class="wp-image-\d+' . ( 'core/media-text' === $name ? '(?: size-[\w-]+)?"/' : '"/' ), '/ wp-image-\d+\b|\bwp-image-\d+ /' );
		$block['children'] = array_map( fn( $child ) => is_string( $child ) ? preg_replace( $classes, '', $child ) : $child, $block['children'] );
	}
	if ( isset( $attributes['style']['background']['backgroundImage']['id'] ) ) {
		unset( $attributes['style']['background']['backgroundImage']['id'] );
	}
	return array( 'attrs' => $attributes, 'children' => array_map( fn( $child ) => detach( $child, $lists_links ), $block['children'] ) ) + $block;
}

/** Some markup of the theme's, in the form that saved markup is compared with. */
function own_nodes( string $markup, bool $is_pattern ): array {
	try {
		$nodes = array_map( __NAMESPACE__ . '\detach', nodes_in( trim( $markup ) ) );
	} catch ( \DomainException $reason ) {
		return nodes_in( $markup );
	}
	if ( $is_pattern && 1 === count( $nodes ) && is_array( $nodes[0] ) ) {
		// WordPress writes the pattern's header over these.
		unset( $nodes[0]['attrs']['metadata']['name'], $nodes[0]['attrs']['metadata']['description'], $nodes[0]['attrs']['metadata']['categories'] );
	}
	return $nodes;
}

/** @return string[] The context that a block, or one inside it, takes from the blocks around it. */
function context_used( array $block ): array {
	$type  = type_of( $block );
	$inner = array_merge( array(), ...array_map( __NAMESPACE__ . '\context_used', blocks_among( $block['children'] ) ) );
	return array_merge( $type->uses_context ?? array(), array_diff( $inner, array_keys( $type->provides_context ?? array() ) ) );
}

/** Adds what markup.ts has to know of each block's type. A pattern's blocks get nothing from the blocks around it. */
function describe( array $nodes, array $around = array() ): array {
	$parent = $around ? type_of( end( $around ) ) : null;
	$given  = array_merge( array(), ...array_map( fn( $block ) => array_keys( type_of( $block )->provides_context ?? array() ), $around ) );
	foreach ( array_filter( $nodes, 'is_array' ) as $index => $block ) {
		$type     = type_of( $block );
		$is_bound = ! $parent || ! empty( $parent->allowed_blocks ) || ! empty( $type->parent ) || ! empty( $type->ancestor ) || ! empty( $block['attrs']['style']['layout'] );

		$nodes[ $index ] = array(
			'standsAlone'  => ! $around || ! ( $is_bound || array_intersect( context_used( $block ), $given ) ),
			'hasText'      => (bool) array_intersect( array_column( $type->attributes ?? array(), 'source' ), array( 'rich-text', 'html', 'text' ) ),
			'hasShortcode' => 'core/shortcode' === $block['name'] || get_shortcode_tags_in_content( own_html( $block ) ),
			'children'     => describe( $block['children'], array_merge( $around, array( $block ) ) ),
		) + $block;
	}
	return $nodes;
}

/**
 * The editor writes a template's patterns out in full. Each that nobody edited becomes a reference again, with what it
 * replaces under `was`.
 *
 * @param string[] $slugs The patterns that the template's file names.
 */
function fold( array $nodes, array $slugs, callable $versions, array $within = array() ): array {
	$folded = array();
	for ( $at = 0; $at < count( $nodes ); $at = $end ) {
		list( $node, $end, $found ) = array( $nodes[ $at ], $at, null );
		// One that was inserted in the editor has a label. Those that pull made for another template change with that one.
		$is_inserted = is_array( $node ) && isset( $node['label'] ) && $node['standsAlone'] && ! preg_match( '#/hidden-(template|part)-#', $node['label'] );
		foreach ( is_blank( $node ) ? array() : array_diff( array_merge( $slugs, $is_inserted ? array( $node['label'] ) : array() ), $within ) as $slug ) {
			$reached = end_of_pattern( $nodes, $at, $slug, $versions );
			if ( $reached > $end ) {
				list( $end, $found ) = array( $reached, $slug );
			}
		}
		if ( $found && ( $node['attrs']['slug'] ?? '' ) !== $found ) {
			$was      = fold( array_slice( $nodes, $at, $end - $at ), $slugs, $versions, array_merge( $within, array( $found ) ) );
			$folded[] = reference_to( $found ) + array( 'was' => $was, 'standsAlone' => $node['standsAlone'] ?? true );
		} else {
			$folded[] = is_string( $node ) ? $node : array( 'children' => fold( $node['children'], $slugs, $versions, $within ) ) + $node;
			$end      = $at + 1;
		}
	}
	return $folded;
}

function read_markup( \WP_Post $post, ?string $own, array $before ): array {
	$named       = patterns_in( (string) $own ) + array_intersect_key( $before['patterns'] ?? array(), pattern_files() );
	$all         = $own . implode( '', $named );
	$lists_links = false !== strpos( $all, '<!-- /wp:navigation -->' ) && ! preg_match( '#<!-- wp:navigation (\{[^>]*\} )?/-->#', $all );
	$nodes       = describe( array_map( fn( $node ) => detach( $node, $lists_links ), nodes_in( trim( $post->post_content ) ) ) );

	$known    = array();
	$versions = function ( string $slug ) use ( &$known, $before ): array {
		$markups = fn() => array_unique( array_merge( markups_of( $slug ), (array) ( $before['patterns'][ $slug ] ?? array() ) ) );
		return $known[ $slug ] ??= array_map( fn( $markup ) => own_nodes( $markup, true ), $markups() );
	};
	$is_same  = null !== $own && count( $nodes ) === end_of_rewrite( $nodes, 0, own_nodes( $own, false ), $versions );
	$folded   = fold( $nodes, array_keys( $named ), $versions );

	$files    = pattern_files();
	$patterns = array();
	foreach ( array_intersect_key( $files, $named + $known ) as $slug => $file ) {
		$source     = source_of( $slug );
		$patterns[] = array(
			'slug'     => $slug,
			'file'     => strstr( substr( $file, strlen( get_stylesheet_directory() ) ), 'patterns/' ),
			'isNamed'  => isset( $named[ $slug ] ) && 0 === strpos( $file, get_stylesheet_directory() . '/' ),
			'isHidden' => false === ( \WP_Block_Patterns_Registry::get_instance()->get_registered( $slug )['inserter'] ?? true ),
			'nodes'    => describe( nodes_in( $source['markup'] ) ),
			'pieces'   => $source['pieces'],
		);
	}
	return array( 'nodes' => $folded, 'isSame' => $is_same, 'patterns' => $patterns );
}

function read_saved( array $saved ): array {
	$post   = get_post( $saved['id'] );
	$before = files_before( $post->ID );
	$prints = $before['files'] ?? array();
	$item   = $saved + array(
		'title'       => $post->post_title,
		'description' => $post->post_excerpt,
		'original'    => $post->post_content,
		'savedAt'     => (int) get_post_modified_time( 'U', true, $post ),
		'before'      => $before ? array(
			'isImported' => ! empty( $before['isImported'] ),
			'themeJson'  => $before['themeJson'] ?? null,
			'files'      => array_keys( $prints ),
			'changed'    => array_keys( array_filter( $prints, fn( $print, $file ) => fingerprint( get_stylesheet_directory() . "/$file" ) !== $print, ARRAY_FILTER_USE_BOTH ) ),
		) : null,
	);
	if ( 'styles' === $saved['kind'] ) {
		return $item;
	}
	$own = null;
	if ( 'pattern' === $saved['kind'] ) {
		$item['categories'] = wp_get_object_terms( $post->ID, 'wp_pattern_category', array( 'fields' => 'slugs' ) );
	} else {
		$own              = template_markup( $post );
		$template         = get_block_template( get_stylesheet() . "//$post->post_name", $post->post_type );
		$item['file']     = template_file( $post );
		$item['area']     = $template->area ?? null;
		$item['isCustom'] = null === $own && 'template' === $saved['kind'] && $template->is_custom;
	}
	try {
		return $item + read_markup( $post, $own, $before ?? array() );
	} catch ( \DomainException $reason ) {
		return $item + array( 'unsupported' => $reason->getMessage() );
	}
}

$pulled = array();
foreach ( get_posts( 'post_type=wp_block&numberposts=-1&meta_key=_themewright_file' ) as $found ) {
	$pulled[ $found->ID ] = get_post_meta( $found->ID, '_themewright_file', true );
}
return array(
	'active'       => get_stylesheet(),
	'items'        => get_stylesheet() === $input['theme'] ? array_map( __NAMESPACE__ . '\read_saved', $input['saved'] ) : array(),
	'patternNames' => (object) $pulled,
	'settings'     => array(
		'theme'  => \WP_Theme_JSON_Resolver::get_theme_data()->get_raw_data()['settings'] ?? array(),
		'names'  => translated_names(),
		'merged' => \WP_Theme_JSON_Resolver::get_merged_data()->get_raw_data()['settings'] ?? array(),
	),
);
