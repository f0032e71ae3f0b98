// What the theme uses must exist in the oldest PHP and WordPress that its header allows.
import type { Node } from 'php-parser';
import type { Finding } from '../../config/extension-types.ts';
import { THEME_HEADER_FILE } from '../../config/header.ts';
import { versionId } from '../../parsers/php/loads/values.ts';
import { argumentOf, entriesOf, is, literalOf, positionOf } from '../../parsers/php/nodes.ts';
import { newerSyntax } from '../../parsers/php/versions.ts';
import { isOwnPhp, type Visit } from '../checked-file.ts';
import type { CoreCheck } from '../core-check.ts';

type Position = Pick<Finding, 'line' | 'column'>;

/** The packages in wp-includes/assets/script-loader-packages.php, by the first release to have them. It starts at 5.4. */
const PACKAGES = {
	'0.0': `a11y annotations api-fetch autop blob block-directory block-editor block-library blocks components compose
		block-serialization-default-parser core-data data data-controls date deprecated dom dom-ready edit-post editor
		element escape-html format-library hooks html-entities i18n is-shallow-equal keyboard-shortcuts keycodes
		list-reusable-blocks media-utils notices nux plugins polyfill primitives priority-queue redux-routine rich-text
		server-side-render shortcode token-list url viewport warning wordcount`,
	'5.6': 'reusable-blocks',
	'5.8': 'customize-widgets edit-widgets widgets',
	'5.9': 'edit-site',
	'6.0': 'preferences',
	'6.1': 'preferences-persistence style-engine',
	'6.2': 'private-apis',
	'6.3': 'commands core-commands router',
	'6.4': 'patterns undo-manager',
	'6.9': 'base-styles',
	'7.0': 'block-serialization-spec-parser react-i18n theme upload-media',
};

const SINCE = new Map([
	...Object.entries(PACKAGES).flatMap(([version, names]) =>
		names.split(/\s+/).map((name) => [`wp-${name}`, version] as const),
	),
	['react-jsx-runtime', '6.6'],
]);

/** Script modules came with 6.5, so a theme that allows older versions does without them there. These came later. */
const MODULES = {
	'6.7': 'a11y',
	'6.9': 'interactivity-router/full-page latex-to-mathml latex-to-mathml/loader',
	'7.0': 'abilities boot connectors core-abilities lazy-editor route workflow',
};

const MODULE_SINCE = new Map(
	Object.entries(MODULES).flatMap(([version, names]) =>
		names.split(' ').map((name) => [`@wordpress/${name}`, version]),
	),
);

const isNewer = (version: string, floor: string): boolean => (versionId(version) ?? 0) > (versionId(floor) ?? Infinity);

const raisePhpIn = (file: string): string =>
	`Raise "Requires PHP" in ${file}, or load the file only after a test of PHP_VERSION.`;

export const phpVersion: CoreCheck<(Position & { name: string; version: string })[]> = {
	description: 'Syntax newer than `Requires PHP`, unless the file loads behind a test for that version.',
	hint: raisePhpIn(THEME_HEADER_FILE),
	filter: isOwnPhp,
	eachFile({ file }) {
		const tree = file.php()?.tree;
		return tree && newerSyntax(tree).map(({ node, version, name }) => ({ version, name, ...positionOf(node) }));
	},
	run({ project, results, header, loads, report }) {
		const floor = header('Requires PHP') ?? '';
		for (const [file, uses] of results) {
			for (const { name, version, line, column } of uses) {
				if (!isNewer(version, floor) || (versionId(version) ?? 0) <= (loads.php[file] ?? 0)) continue;
				report({
					file,
					line,
					column,
					message: `${name} needs PHP ${version}, and the ${project.kind} has "Requires PHP: ${floor}".`,
					hint: raisePhpIn(project.header.name),
				});
			}
		}
	},
};

/** The scripts that a file's scripts depend on, and those that it registers. */
interface Handles {
	needed: (Position & { name: string })[];
	registered: string[];
}

function handlesIn(file: string, visits: Visit[]): Handles | undefined {
	const handles: Handles = { needed: [], registered: [] };
	const need = (list: Node | undefined): void => {
		for (const node of entriesOf(list)?.values() ?? [])
			handles.needed.push({ name: literalOf(entriesOf(node)?.get('id') ?? node) ?? '', ...positionOf(node) });
	};
	for (const { node, calls = '' } of visits) {
		if (is(node, 'return') && file.endsWith('.asset.php')) need(entriesOf(node.expr)?.get('dependencies'));
		if (!is(node, 'call') || !/^wp_(enqueue|register)_script(_module)?$/.test(calls)) continue;
		if (argumentOf(node, 1, 'src'))
			handles.registered.push(literalOf(argumentOf(node, 0, calls.endsWith('module') ? 'id' : 'handle')) ?? '');
		need(argumentOf(node, 2, 'deps'));
	}
	return handles.needed.length + handles.registered.length > 0 ? handles : undefined;
}

export const scriptHandle: CoreCheck<Handles> = {
	description: 'A dependency of a script or a script module that WordPress 7.1, or that of `Requires at least`, lacks.',
	hint: 'WordPress drops a script that needs one it lacks. Correct the name, or raise "Requires at least".',
	filter: isOwnPhp,
	eachFile: ({ file }) => handlesIn(file.path, file.php()?.visits ?? []),
	run({ project: { config }, results, header, report }) {
		const floor = header('Requires at least') ?? '';
		const own = new Set([
			...[...results.values()].flatMap(({ registered }) => registered),
			...Object.values(config.dev.scripts.externals).map((external) => typeof external === 'object' && external.handle),
		]);
		for (const [file, { needed }] of results) {
			for (const { name, line, column } of needed) {
				if (isNewer(MODULE_SINCE.get(name) ?? '', floor) && !own.has(name)) {
					const message = `The theme has "Requires at least: ${floor}", and that WordPress has no script module "${name}".`;
					const hint = `The import fails there. Raise "Requires at least" to ${MODULE_SINCE.get(name)} or later.`;
					report({ file, line, column, message, hint, quote: name });
				}
				const since = SINCE.get(name);
				// Only in a generated list does "wp-" mean a package. By hand, it may be one of core's older scripts or a plugin's.
				const isPackage = file.endsWith('.asset.php') && name.startsWith('wp-');
				if (own.has(name) || (since ? !isNewer(since, floor) : !isPackage)) continue;
				const message = since
					? `The script "${name}" came with WordPress ${since}, and the theme has "Requires at least: ${floor}".`
					: `WordPress has no script "${name}".`;
				report({ file, line, column, message, quote: isPackage ? name.replace('wp-', '@wordpress/') : undefined });
			}
		}
	},
};
