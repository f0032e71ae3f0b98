// `component`: writes a new inc/<Name>/Component.php, and adds it to the list in inc/Theme.php.
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { Node, Program } from 'php-parser';
import type { Project } from '../config/project.ts';
import { writeUserFiles } from '../disk/all-or-nothing.ts';
import { UserError } from '../disk/diagnostic.ts';
import { is, type NodeOf } from '../parsers/php/nodes.ts';
import { parsePhp } from '../parsers/php/parse.ts';
import { childrenOf, walkPhp } from '../parsers/php/walk.ts';
import { asBytes, type Edits, readBytes } from './edits.ts';

/** Before PHP 8, a keyword cannot be part of a namespace. */
const KEYWORDS = new Set(
	`abstract and array as break callable case catch class clone const continue declare default die do echo else elseif
	empty enddeclare endfor endforeach endif endswitch endwhile eval exit extends final finally fn for foreach function
	global goto if implements include include_once instanceof insteadof interface isset list namespace new or print
	private protected public require require_once return static switch throw trait try unset use var while xor yield`.split(
		/\s+/,
	),
);

const EXAMPLE = 'For example: gulp component --name Archive_Content';

/** The folder and namespace of a component, from `Archive_Content`, "archive content" or `archive-content`. */
function componentName(typed = ''): string {
	const words = typed.split(/[\s_-]+/).filter(Boolean);
	const name = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('_');

	if (!name) throw new UserError({ message: 'The component needs a name.', hint: EXAMPLE });
	if (!/^[a-z]\w*$/i.test(words.join('_'))) {
		throw new UserError({
			message: `"${typed}" cannot name a component: use the letters A to Z and digits, and start with a letter.`,
			hint: EXAMPLE,
		});
	}
	if (KEYWORDS.has(name.toLowerCase())) {
		throw new UserError({
			message: `"${name}" is a keyword of PHP, so it cannot name a component.`,
			hint: `Add a word, as in Custom_${name}.`,
		});
	}
	return name;
}

interface ComponentClass {
	name: string;
	/** The theme's namespace, as its sources spell it. */
	namespace: string;
	/** For the `@package` tag. */
	packageName: string;
	tags: boolean;
}

const TEMPLATE_TAGS = `
	/**
	 * Lists the template tags, each as \`'name' => array( $this, 'method' )\`.
	 */
	public function template_tags(): array {
		return array();
	}
`;

/** The text of a new `inc/<Name>/Component.php`. */
function componentClass({ name, namespace, packageName, tags }: ComponentClass): string {
	const interfaces = ['Component_Interface', ...(tags ? ['Templating_Component_Interface'] : [])];
	return `<?php
/**
 * The ${name} component.
 *
 * @package ${packageName}
 */

namespace ${namespace}\\${name};

${interfaces.map((used) => `use ${namespace}\\${used};`).join('\n')}

/**
 * ${name.replaceAll('_', ' ')}.
 */
class Component implements ${interfaces.join(', ')} {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return '${name.toLowerCase()}';
	}

	/**
	 * Adds the hooks. Name their callbacks \`action_*\` and \`filter_*\`.
	 */
	public function initialize(): void {
	}
${tags ? TEMPLATE_TAGS : ''}}
`;
}

/** The file that lists a project's components. */
export const listFile = ({ paths, kind }: Project): string =>
	path.join(paths.theme, 'inc', kind === 'plugin' ? 'Plugin.php' : 'Theme.php');

/** Where a theme lists its components: the array in `Theme::get_default_components()`. */
export interface ComponentList {
	namespace: string;
	/** The classes that the method creates, as they are written. */
	classes: string[];
	/** The offsets of the array's closing bracket, and of its last item if it has one. */
	close: number;
	last?: { start: number; end: number };
}

function nodesIn(root: Node | undefined): Node[] {
	const nodes: Node[] = [];
	if (root) walkPhp(root, (node) => nodes.push(node));
	return nodes;
}

/** The array of `return array( … );` or of `$components = array( … );`. */
function arrayIn(statement: Node): NodeOf<'array'> | undefined {
	const [first] = childrenOf(statement);
	const isAssigned = is(first, 'assign') && is(first.left, 'variable') && first.left.name === 'components';
	const value = is(statement, 'return') ? first : isAssigned ? first.right : undefined;
	return is(value, 'array') ? value : undefined;
}

export function findComponentList(program: Program | undefined, file: string): ComponentList {
	const nodes = nodesIn(program);
	const namespace = nodes.find((node) => is(node, 'namespace'));
	const method = nodes.filter((node) => is(node, 'method')).find(({ name }) => name.name === 'get_default_components');
	const list = method?.body?.children.map(arrayIn).find(Boolean);
	if (!namespace || !list?.loc) {
		throw new UserError({
			file,
			line: method?.loc?.start.line,
			message: 'There is no list of components here to add to.',
			hint: 'The class needs a namespace, and a get_default_components() that returns an array or assigns one to $components.',
		});
	}

	const last = list.items.at(-1)?.loc;
	return {
		namespace: String(namespace.name),
		classes: nodesIn(method).flatMap((node) => (is(node, 'new') && is(node.what, 'name') ? node.what.name : [])),
		close: list.loc.end.offset - 1,
		last: last ? { start: last.start.offset, end: last.end.offset } : undefined,
	};
}

const lineStart = (text: string, offset: number): number => text.lastIndexOf('\n', offset - 1) + 1;

const indentAt = (text: string, offset: number): string =>
	/^[ \t]*/.exec(text.slice(lineStart(text, offset)))?.[0] ?? '';

/** Adds an item to the end of the list, laid out like its neighbours. The rest of the text does not change. */
export function appendToList(text: string, { close, last }: ComponentList, item: string): string {
	const insert = (into: string, at: number, added: string): string => into.slice(0, at) + added + into.slice(at);
	const closingLine = lineStart(text, close);
	const isOnOneLine = text.slice(closingLine, close).trim() !== '';
	if (isOnOneLine) return last ? insert(text, last.end, `, ${item}`) : insert(text, close, ` ${item} `);

	const indent = last ? indentAt(text, last.start) : `${indentAt(text, close)}\t`;
	const listed = insert(text, closingLine, `${indent}${item},${text.includes('\r\n') ? '\r\n' : '\n'}`);
	const hasComma = !last || /^(\s|\/\*[^]*?\*\/|(\/\/|#).*\r?\n)*,/.test(text.slice(last.end, close));
	return hasComma ? listed : insert(listed, last.end, ',');
}

interface AddedComponent {
	file: string;
	/** The file that lists the components. */
	list: string;
}

/** PHP and two of the three common file systems ignore case, so `amp` is taken once `AMP` is. */
function refuseIfTaken(folder: string, name: string): void {
	const taken = readdirSync(folder).find((entry) => entry.toLowerCase() === name.toLowerCase());
	if (!taken) return;
	throw new UserError({
		file: path.join(folder, taken),
		message: `The component ${taken} already exists, so nothing was written.`,
		hint: 'Choose another name, or delete that folder first.',
	});
}

/** Writes the component that `--name` asks for and adds it to the theme's list: both, or neither. */
export function addComponent(project: Project): AddedComponent {
	const { flags, paths } = project;
	if (project.kind === 'plugin' && flags.tags)
		throw new UserError({ message: '--tags adds template tags to a theme, and this project is a plugin.' });
	const name = componentName(flags.name);
	const inc = path.join(paths.theme, 'inc');
	const [file, list] = [path.join(inc, name, 'Component.php'), listFile(project)];
	if (!existsSync(list)) {
		throw new UserError({
			file: list,
			message: `This ${project.kind} has no inc/${path.basename(list)} to register a component in.`,
			hint: 'Components belong to projects that grew from a starter, from "gulp plugin" or from WP Rig.',
		});
	}
	refuseIfTaken(inc, name);

	const text = readBytes(list);
	const components = findComponentList(parsePhp(project, list, text), list);
	const { namespace } = components;
	const packageName = /@package[ \t]+([\w\\-]+)/.exec(text)?.[1] ?? namespace;
	const className = `${name}\\Component`;
	const isListed = components.classes.some((listed) => listed.toLowerCase() === className.toLowerCase());

	const code = componentClass({ name, namespace, packageName, tags: flags.tags });
	const edits: Edits = new Map([[file, asBytes(code)]]);
	if (!isListed) edits.set(list, asBytes(appendToList(text, components, `new ${className}()`)));
	writeUserFiles(edits);
	return { file, list };
}
