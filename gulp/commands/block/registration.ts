// Adds the PHP that registers a pipeline's blocks, if the theme has none: a component, or a file that functions.php
// loads.
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { isOtherProject } from '../../config/projects.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { isFile, isFolder, relativePath } from '../../disk/paths.ts';
import { isThirdParty } from '../../disk/third-party.ts';
import { walk } from '../../disk/walk.ts';
import { phpString } from '../../parsers/php/literal.ts';
import { mentions } from '../../parsers/php/loads/named-files.ts';
import { is } from '../../parsers/php/nodes.ts';
import { parsePhp } from '../../parsers/php/parse.ts';
import { MANIFEST } from '../../pipelines/blocks/manifest.ts';
import { appendToList, type ComponentList, findComponentList, listFile } from '../component.ts';
import { asBytes, type Edits, readBytes } from '../edits.ts';

interface Registration {
	/** The folders of the built blocks and of the translations, relative to the theme. */
	blocks: string;
	languages: string;
	packageName: string;
}

/** `theme` is a PHP expression for the theme's folder. */
function statements({ blocks, languages }: Registration, theme: string): string {
	const inTheme = (folder: string): string => (folder ? `${theme} . ${phpString(`/${folder}`)}` : theme);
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

	// WordPress has to be told where the translations of the scripts are.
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

/**
 * A file for inc/ or includes/. Its hook runs late, so that it can skip the blocks that the theme has registered
 * already.
 */
const registrationFile = (registration: Registration): string => `<?php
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

const registrationComponent = (registration: Registration, namespace: string): string => `<?php
/**
 * The Blocks component.
 *
 * @package ${registration.packageName}
 */

namespace ${namespace}\\Blocks;

use ${namespace}\\Component_Interface;

/**
 * Registers the blocks.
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

/** Whether any of the user's PHP has a text in a string, or in the name of a function that it calls. */
export function themeMentions(project: Project, text: string): boolean {
	const { paths } = project;
	let isFound = false;
	walk(paths.theme, ({ file, name, kind }) => {
		if (isFound || /^(\.|tests$)/.test(name) || isThirdParty(name) || file === paths.dist) return false;
		if (isOtherProject(project, file)) return false;
		isFound = kind === 'file' && name.endsWith('.php') && mentions(readBytes(file), text);
		return true;
	});
	return isFound;
}

function componentsOf(project: Project, list: string): ComponentList | undefined {
	if (!isFile(list) || readdirSync(path.dirname(list)).some((name) => /^blocks$/i.test(name))) return undefined;
	try {
		return findComponentList(parsePhp(project, list, readBytes(list)), list);
	} catch (error) {
		if (error instanceof UserError) return undefined;
		throw error;
	}
}

/** Adds a statement to the end of functions.php. It throws if the statement would never run there. */
function withStatement(project: Project, file: string, statement: string): string {
	const text = (isFile(file) && readBytes(file)) || '<?php\n';
	const end = (/^\s*namespace\b[^;]*\{/m.test(text) ? /\s*\}[^}]*$/ : /\s*(\?>\s*)?$/).exec(text)?.index ?? text.length;
	const added = `\n\n${statement}${/^[ \t]*\r?\n/.test(text.slice(end)) ? '' : '\n'}`;
	const result =
		text.slice(0, end) + (text.includes('\r\n') ? added.replaceAll('\n', '\r\n') : added) + text.slice(end);

	const statements = (parsePhp(project, file, result)?.children ?? []).flatMap((node) =>
		is(node, 'namespace') ? node.children : node,
	);
	const at = statements.findIndex(({ kind, loc }) => kind === 'expressionstatement' && (loc?.start.offset ?? 0) >= end);
	if (at >= 0 && !statements.slice(0, at).some(({ kind }) => kind === 'return')) return result;
	const hint = 'It has to end in PHP, and not in a return or in markup.';
	throw new UserError({
		file,
		message: 'The blocks cannot be registered at the end of this file, so nothing was written.',
		hint,
	});
}

/** A component in a theme that lists components, and otherwise a file that functions.php, or a plugin's main file, loads. */
export function registrationEdits(project: Project, dest: string, packageName: string): Edits {
	if (themeMentions(project, MANIFEST)) return new Map();
	const { theme, languages } = project.paths;
	const inTheme = (folder: string): string => relativePath(theme, folder);
	const registration: Registration = { blocks: inTheme(dest), languages: inTheme(languages), packageName };

	const list = listFile(project);
	const components = componentsOf(project, list);
	if (components) {
		const [text, name] = [readBytes(list), 'Blocks\\Component'];
		return new Map([
			[
				path.join(theme, 'inc/Blocks/Component.php'),
				Buffer.from(registrationComponent(registration, components.namespace)),
			],
			[list, asBytes(components.classes.includes(name) ? text : appendToList(text, components, `new ${name}()`))],
		]);
	}
	const folder = ['inc', 'includes'].find((name) => isFolder(path.join(theme, name))) ?? 'inc';
	const file = path.join(theme, folder, 'register-blocks.php');
	const functions = project.kind === 'plugin' ? project.header.file : path.join(theme, 'functions.php');
	if (existsSync(file)) {
		const hint = `Rename it, or have it register the blocks in ${registration.blocks}/${MANIFEST}.`;
		throw new UserError({ file, message: 'The registration of blocks belongs here, so nothing was written.', hint });
	}
	const statement = `require_once __DIR__ . '/${inTheme(file)}';`;
	const isLoaded = isFile(functions) && readBytes(functions).includes(statement);
	const edits: Edits = new Map([[file, Buffer.from(registrationFile(registration))]]);
	return isLoaded ? edits : edits.set(functions, asBytes(withStatement(project, functions, statement)));
}
