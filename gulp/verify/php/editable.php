<?php
/**
 * Lists what the editors are to load: the theme's patterns, templates and parts, and a post to load the patterns in.
 */

namespace Themewright;

function editable_patterns(): array {
	$found = array();
	foreach ( array_keys( theme_patterns() ) as $slug ) {
		try {
			$pattern = \WP_Block_Patterns_Registry::get_instance()->get_registered( $slug );
		} catch ( \Throwable $error ) {
			// The page of all patterns has reported it.
			continue;
		}
		$is_for_templates = ! empty( $pattern['templateTypes'] ) || preg_grep( '#^core/template-part#', $pattern['blockTypes'] ?? array() );
		$found[]          = array(
			'slug'       => $slug,
			'content'    => (string) $pattern['content'],
			'isForPosts' => ( $pattern['inserter'] ?? true ) && ! $is_for_templates,
		);
	}
	return $found;
}

function editable_templates(): array {
	$kinds = array_filter(
		array(
			'wp_template'      => wp_is_block_theme() ? 'template' : '',
			'wp_template_part' => wp_is_block_theme() || current_theme_supports( 'block-template-parts' ) ? 'part' : '',
		)
	);
	$found = array();
	foreach ( $kinds as $type => $kind ) {
		foreach ( get_block_templates( array(), $type ) as $template ) {
			$found[] = compact( 'type', 'kind' ) + array( 'id' => $template->id, 'slug' => $template->slug );
		}
	}
	return $found;
}

// A draft, so that no visitor's page changes.
$themewright_draft = array( 'post_title' => 'Patterns and blocks', 'post_author' => 1, 'post_content' => '<!-- wp:paragraph --><p>Low water at noon.</p><!-- /wp:paragraph -->' );

return array(
	'patterns'  => editable_patterns(),
	'templates' => has_own_theme() ? editable_templates() : array(),
	'post'      => wp_insert_post( $themewright_draft ),
	'hasEditor' => use_block_editor_for_post_type( 'post' ),
);
