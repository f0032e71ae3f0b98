// The settings under `dev` that the old build shows.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { relativePath } from '../../../disk/paths.ts';
import { languageOf, packageOf } from '../../../migrate/names.ts';
import { nameOf, propertiesOf, readScript, type Script } from '../../../migrate/old-build/literals.ts';
import { located, objectOf, textsOf } from '../../../migrate/survey.ts';
import type { Evidence } from './evidence.ts';
import { declaredPackages, type Dev, IN_WORDPRESS, requestsOf } from './packages.ts';

const BABEL_FILES = [
	'.babelrc',
	'.babelrc.json',
	'.babelrc.js',
	'babel.config.json',
	'babel.config.js',
	'babel.config.cjs',
];

const fromRoot = ({ root, survey }: Evidence, file: string): string =>
	relativePath(root, path.resolve(survey.theme, file)) || '.';

export function loadPathsOf(evidence: Evidence, sources: string[]): string[] {
	const { survey, old } = evidence;
	const sheets = sources.filter((file) => languageOf(file) === 'styles');
	const isUseful = (folder: string): boolean =>
		folder.includes('node_modules/') ||
		(!folder.endsWith('node_modules') && existsSync(path.join(survey.theme, folder)));
	return requestsOf(survey, sheets).length > 0
		? [...new Set(old.loadPaths)].filter(isUseful).map((one) => fromRoot(evidence, one))
		: [];
}

/** A Babel config that only chooses browsers adds nothing to ours, and its presets may be too old to load. */
function hasNeedlessBabel({ survey, old }: Evidence): boolean {
	const own = JSON.stringify(old.manifest.babel) ?? '';
	const extended = textsOf(objectOf(old.manifest.babel).extends);
	const text = own + [...BABEL_FILES, ...extended].map((name) => survey.read(located(survey, name))).join('');
	return /presets/.test(text) && !/plugins|pragma|importSource/.test(text);
}

function externalsOf(
	evidence: Evidence,
	scripts: Script[],
	requests: string[],
): Record<string, { global: string } | false> {
	const merged = (name: RegExp): Record<string, unknown> =>
		Object.fromEntries(
			scripts
				.flatMap((script) => propertiesOf(script, name))
				.flat()
				.flatMap((one) => Object.entries(objectOf(one))),
		);
	const listed = textsOf(scripts.flatMap((script) => propertiesOf(script, /^external$/)));
	const globals = {
		...Object.fromEntries(listed.map((name) => [name, merged(/^globals$/)[name] ?? true])),
		...merged(/^externals$/),
	};
	const declared = declaredPackages(evidence);
	// Unless the PHP reads the list of handles, nothing would load WordPress's copy.
	const takesWordPress = (name: string): boolean =>
		name in globals ||
		declared.some((one) => /^(@wordpress\/(scripts|dependency-extraction)|10up-toolkit)/.test(one)) ||
		evidence.code.some((code) => code.includes('.asset.php') || code.includes(`'${name}'`));
	return Object.fromEntries(
		[...new Set(requests.map(packageOf))].flatMap((name): [string, { global: string } | false][] => {
			const global = globals[name];
			if (IN_WORDPRESS.test(name)) return declared.includes(name) && !takesWordPress(name) ? [[name, false]] : [];
			return typeof global === 'string' && !name.startsWith('@wordpress/') ? [[name, { global }]] : [];
		}),
	);
}

export function scriptSettings(evidence: Evidence, sources: string[]): NonNullable<Dev['scripts']> {
	const { survey, old } = evidence;
	const files = sources.filter((file) => languageOf(file) === 'scripts');
	if (files.length === 0) return {};
	const scripts = old.tooling.filter(languageOf).map((file) => readScript(survey, file));
	const requests = requestsOf(survey, files);
	const argumentsOf = (callee: string): [string, unknown][] =>
		scripts.flatMap(({ nodes, valueOf }) =>
			nodes.flatMap((node) =>
				(node.type === 'NewExpression' || node.type === 'CallExpression') && nameOf(node) === callee
					? Object.entries(objectOf(valueOf(node.arguments[0])))
					: [],
			),
		);
	const aliases = [
		...scripts.flatMap((script) => propertiesOf(script, /^alias$/)).flatMap((one) => Object.entries(objectOf(one))),
		...argumentsOf('alias'),
	];
	const alias = aliases.flatMap(([name, to]): [string, string][] =>
		typeof to === 'string' && requests.some((one) => `${one}/`.startsWith(`${name.replace(/\$$/, '')}/`))
			? [[name, /^[./]/.test(to) || path.isAbsolute(to) ? `./${fromRoot(evidence, located(survey, to))}` : to]]
			: [],
	);
	const autoloaded = argumentsOf('autoload').flatMap(([module, names]) =>
		textsOf(names).map((name) => [name, module] as const),
	);
	const isUsed = (name: string): boolean => files.some((file) => survey.read(file).includes(name));
	// WordPress's jQuery is a global already, though not as `$`.
	const provide = [...argumentsOf('ProvidePlugin'), ...autoloaded].flatMap(([name, module]): [string, string][] =>
		typeof module === 'string' && !name.endsWith('jQuery') && isUsed(name) ? [[name, module]] : [],
	);
	return {
		alias: Object.fromEntries(alias),
		provide: Object.fromEntries(provide),
		externals: externalsOf(evidence, scripts, requests),
		babelConfig: hasNeedlessBabel(evidence) ? false : undefined,
	};
}
