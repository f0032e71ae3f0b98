<?php
/**
 * Reads what the Site Editor has saved, with no id of this site's database left in it.
 *
 * @var array{saved: array[], theme: string} $input
 */

namespace Themewright;

/** What two blocks share when the editor has only rewritten one of them. */
function essence( array $block ): array {
	$attributes = array_diff_key( $block['attrs'], array_flip( array( 'metadata', 'theme' ) ) );
	// The editor labels a block with the pattern that it came from.
	$attributes['metadata'] = array_diff_key( $block['attrs']['metadata'] ?? array(), array_flip( array( 'patternName', 'name', 'description', 'categories' ) ) );
	ksort( $attributes );
	$html = preg_replace( array( '/\s+/', '/ ?([<>]) ?/' ), array( ' ', '$1' ), html_entity_decode( $block['innerHTML'], ENT_QUOTES ) );
	return array( $block['blockName'], $attributes, trim( $html ), array_map( __NAMESPACE__ . '\essence', $block['innerBlocks'] ) );
}

function block_of_pattern( string $slug ): array {
	return array( 'blockName' => 'core/pattern', 'attrs' => compact( 'slug' ), 'innerBlocks' => array(), 'innerHTML' => '', 'innerContent' => array() );
}

function blocks_in( string $content ): array {
	return array_values( array_filter( parse_blocks( $content ), fn( $block ) => $block['blockName'] || trim( $block['innerHTML'] ) ) );
}

/** The editor writes a template's patterns out in full. One that it left unchanged is named again, and so stays translatable. */
function fold( array $block, array $patterns ): array {
	$own = $block;
	$own['innerBlocks'] = array_map( fn( $inner ) => fold( $inner, $patterns ), $block['innerBlocks'] );
	$slug = array_search( essence( $own ), $patterns, true ) ?: array_search( essence( $block ), $patterns, true );
	return $slug ? block_of_pattern( $slug ) : $own;
}

/** The patterns of one block that some markup names, and those that they name. */
function patterns_in( string $content, array $found = array() ): array {
	preg_match_all( '/<!-- wp:pattern \{[^}]*"slug": ?"([^"]+)"/', $content, $named );
	foreach ( array_diff( array_map( 'stripslashes', $named[1] ), array_keys( $found ) ) as $slug ) {
		$markup = \WP_Block_Patterns_Registry::get_instance()->get_registered( $slug )['content'] ?? '';
		$blocks = blocks_in( $markup );
		$found  = patterns_in( $markup, $found + array( $slug => 1 === count( $blocks ) ? essence( $blocks[0] ) : null ) );
	}
	return $found;
}

function detach( array $block, string $theme ): array {
	$attributes = &$block['attrs'];
	$name       = $block['blockName'];
	if ( 'core/template-part' === $name && ( $attributes['theme'] ?? '' ) === $theme ) {
		unset( $attributes['theme'] );
	} elseif ( 'core/block' === $name ) {
		if ( ! empty( $attributes['content'] ) ) {
			throw new \DomainException( 'it overrides the content of a synced pattern. Detach that pattern in the editor' );
		}
		// pull.ts names the pattern's file.
		return block_of_pattern( 'themewright-pattern-' . (int) ( $attributes['ref'] ?? 0 ) );
	} elseif ( 'core/navigation' === $name && isset( $attributes['ref'] ) ) {
		// With no menu named, WordPress shows the site's newest. Any other is written out.
		if ( (int) $attributes['ref'] !== ( get_posts( 'post_type=wp_navigation&numberposts=1&fields=ids' )[0] ?? 0 ) ) {
			$block['innerBlocks']  = blocks_in( get_post( $attributes['ref'] )->post_content ?? '' );
			$block['innerContent'] = array_fill( 0, count( $block['innerBlocks'] ), null );
		}
		unset( $attributes['ref'] );
	} elseif ( in_array( $name, array( 'core/navigation-link', 'core/navigation-submenu' ), true ) ) {
		unset( $attributes['id'], $attributes['type'], $attributes['kind'], $attributes['metadata']['bindings'] );
	} elseif ( preg_match( '#^core/(image|cover|gallery|media-text|video|audio|file)$#', (string) $name ) ) {
		unset( $attributes['id'], $attributes['ids'], $attributes['mediaId'], $attributes['mediaLink'] );
		// The editor expects a Media & Text block with no id to have no size class either.
		$classes = array( '/ class="wp-image-\d+' . ( 'core/media-text' === $name ? '(?: size-[\w-]+)?"/' : '"/' ), '/ wp-image-\d+\b|\bwp-image-\d+ /' );
		$block['innerContent'] = array_map( fn( $html ) => null === $html ? null : preg_replace( $classes, '', $html ), $block['innerContent'] );
	}
	if ( isset( $attributes['style']['background']['backgroundImage']['id'] ) ) {
		unset( $attributes['style']['background']['backgroundImage']['id'] );
	}
	$block['innerBlocks'] = array_map( fn( $inner ) => detach( $inner, $theme ), $block['innerBlocks'] );
	return $block;
}

function read_saved( array $saved, string $theme ): array {
	$post = get_post( $saved['id'] );
	$item = $saved + array( 'title' => $post->post_title, 'description' => $post->post_excerpt, 'original' => $post->post_content, 'savedAt' => (int) get_post_modified_time( 'U', true, $post ) );
	if ( 'styles' === $saved['kind'] ) {
		return $item + array( 'content' => $post->post_content );
	}
	$patterns = array();
	if ( 'pattern' === $saved['kind'] ) {
		$item['categories'] = wp_get_object_terms( $post->ID, 'wp_pattern_category', array( 'fields' => 'slugs' ) );
	} else {
		$file             = get_block_file_template( "$theme//$post->post_name", $post->post_type );
		$template         = get_block_template( "$theme//$post->post_name", $post->post_type );
		$patterns         = patterns_in( $file->content ?? '' );
		// This is the name that markup.ts is about to write over, so it must not be named again.
		unset( $patterns[ "$theme/hidden-{$saved['kind']}-" . str_replace( '%', '', $post->post_name ) ] );
		$item['folder']   = get_block_theme_folders()[ $post->post_type ];
		$item['area']     = $template->area ?? null;
		$item['isCustom'] = ! $file && 'template' === $saved['kind'] && $template->is_custom;
	}
	try {
		$blocks = array_map( fn( $block ) => detach( fold( $block, $patterns ), $theme ), parse_blocks( $post->post_content ) );
		return $item + array( 'content' => serialize_blocks( $blocks ) );
	} catch ( \DomainException $reason ) {
		return $item + array( 'content' => '', 'unsupported' => $reason->getMessage() );
	}
}

$pulled = array();
foreach ( get_posts( 'post_type=wp_block&numberposts=-1&meta_key=_themewright_file' ) as $post ) {
	$pulled[ $post->ID ] = get_post_meta( $post->ID, '_themewright_file', true );
}
return array(
	'active'       => get_stylesheet(),
	'items'        => get_stylesheet() === $input['theme'] ? array_map( fn( $saved ) => read_saved( $saved, $input['theme'] ), $input['saved'] ) : array(),
	'patternNames' => (object) $pulled,
	'settings'     => \WP_Theme_JSON_Resolver::get_theme_data()->get_raw_data()['settings'] ?? array(),
);
