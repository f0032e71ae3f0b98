// Makes the theme register its blocks, where it does not yet.
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { isFile, isFolder, relativePath } from '../../disk/paths.ts';
import { walk } from '../../disk/walk.ts';
import { is } from '../../parsers/php/nodes.ts';
import { parsePhp } from '../../parsers/php/parse.ts';
import { MANIFEST } from '../../pipelines/blocks/manifest.ts';
import { appendToList, type ComponentList, findComponentList } from '../component-list.ts';
import { asBytes, type Edits, readBytes } from '../edits.ts';
import { type Registration, registrationComponent, registrationFile } from './registration-code.ts';

/** Whether some PHP that the user wrote has a text in it. */
export function phpMentions({ paths }: Project, text: string): boolean {
	let isFound = false;
	walk(paths.theme, ({ file, name, kind }) => {
		if (isFound || /^(\.|(node_modules|vendor|tests)$)/.test(name) || file === paths.dist) return false;
		isFound = kind === 'file' && name.endsWith('.php') && readBytes(file).includes(text);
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

/** functions.php with one more statement at its end, where that runs. */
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

/** A component in a theme that lists components, and otherwise a file that functions.php loads. */
export function registrationEdits(project: Project, dest: string, packageName: string): Edits {
	if (phpMentions(project, MANIFEST)) return new Map();
	const { theme, languages } = project.paths;
	const inTheme = (folder: string): string => relativePath(theme, folder);
	const registration: Registration = { blocks: inTheme(dest), languages: inTheme(languages), packageName };

	const list = path.join(theme, 'inc/Theme.php');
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
	const [file, functions] = [path.join(theme, folder, 'register-blocks.php'), path.join(theme, 'functions.php')];
	if (existsSync(file)) {
		const hint = `Rename it, or have it register the blocks in ${registration.blocks}/${MANIFEST}.`;
		throw new UserError({ file, message: 'The registration of blocks belongs here, so nothing was written.', hint });
	}
	const statement = `require_once __DIR__ . '/${inTheme(file)}';`;
	const isLoaded = isFile(functions) && readBytes(functions).includes(statement);
	const edits: Edits = new Map([[file, Buffer.from(registrationFile(registration))]]);
	return isLoaded ? edits : edits.set(functions, asBytes(withStatement(project, functions, statement)));
}
