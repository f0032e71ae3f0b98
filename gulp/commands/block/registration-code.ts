// The PHP that registers a pipeline's blocks, as a component or as a plain file.
import { phpValue } from '../../parsers/php/literal.ts';
import { MANIFEST } from '../../pipelines/blocks/manifest.ts';

export interface Registration {
	/** The built blocks and the catalogues, as paths in the theme. */
	blocks: string;
	languages: string;
	packageName: string;
}

/** `theme` is the PHP for the theme's folder. */
function statements({ blocks, languages }: Registration, theme: string): string {
	const inTheme = (folder: string): string => (folder ? `${theme} . ${phpValue(`/${folder}`)}` : theme);
	return `$folder    = ${inTheme(blocks)};
$languages = ${inTheme(languages)};
$manifest  = $folder . '/${MANIFEST}';
if ( ! is_file( $manifest ) ) {
	return;
}
if ( function_exists( 'wp_register_block_metadata_collection' ) ) {
	wp_register_block_metadata_collection( $folder, $manifest );
}

foreach ( require $manifest as $key => $metadata ) {
	$block = \\WP_Block_Type_Registry::get_instance()->get_registered( $metadata['name'] ?? '' );
	$block = $block ? $block : register_block_type( "$folder/$key" );
	if ( ! $block ) {
		continue;
	}
	$own    = '#^' . strtr( $block->name, '/', '-' ) . '-(editor-|view-)?(style|script)#';
	$domain = $metadata['textdomain'] ?? '';

	// Outside SCRIPT_DEBUG, WordPress links the right-to-left sheet only if its name has ".min".
	foreach ( preg_grep( $own, array_merge( $block->style_handles, $block->editor_style_handles, $block->view_style_handles ) ) as $handle ) {
		wp_style_add_data( $handle, 'suffix', '' );
	}

	// WordPress has to be told where the theme keeps the translations of its scripts.
	foreach ( preg_grep( $own, array_merge( $block->script_handles, $block->editor_script_handles, $block->view_script_handles ) ) as $handle ) {
		if ( ! empty( wp_scripts()->registered[ $handle ]->textdomain ) ) {
			wp_set_script_translations( $handle, $domain, $languages );
		}
	}
	if ( $domain && function_exists( 'wp_set_script_module_translations' ) ) {
		foreach ( preg_grep( $own, $block->view_script_module_ids ) as $id ) {
			wp_set_script_module_translations( $id, $domain, $languages );
		}
	}
}`.replace(/^(?=.)/gm, '\t\t');
}

/** For a folder at the top of the theme. It runs late, and so skips the blocks that the theme registers by itself. */
export const registrationFile = (registration: Registration): string => `<?php
/**
 * Registers the blocks that the build lists in its manifest.
 *
 * @package ${registration.packageName}
 */

add_action(
	'init',
	static function () {
${statements(registration, 'dirname( __DIR__ )')}
	},
	20
);
`;

export const registrationComponent = (registration: Registration, namespace: string): string => `<?php
/**
 * The Blocks component.
 *
 * @package ${registration.packageName}
 */

namespace ${namespace}\\Blocks;

use ${namespace}\\Component_Interface;

/**
 * Registers the theme's blocks.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'blocks';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'init', array( $this, 'action_register_blocks' ), 20 );
	}

	/**
	 * Registers the blocks that the build lists in its manifest.
	 */
	public function action_register_blocks(): void {
${statements(registration, 'dirname( __DIR__, 2 )')}
	}
}
`;
