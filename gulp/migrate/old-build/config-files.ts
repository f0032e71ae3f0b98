// Reads the entries in a gulpfile, a Gruntfile or a bundler's config.
import { isAbsolute, posix } from 'node:path';
import type { CallExpression, Node } from '@babel/types';
import { THEME_HEADER_FILE } from '../../config/header.ts';
import { splitGlob } from '../../disk/globs.ts';
import { isObject } from '../../disk/json.ts';
import { type FileIndex, isInNodeModules, languageOf, objectOf, stemOf, textsOf, toThemePath } from '../file-index.ts';
import { resolveImport } from '../imports.ts';
import { type Declarations, expand, joined, type OldEntry, separate } from './entries.ts';
import { nameOf, propertiesOf, type Script } from './literals.ts';

const MIX = /^(js|ts|react|sass|less|postCss|css|scripts|styles|babel|combine|copy|copyDirectory)$/;

const filesOf = (found: { file: string }[]): string[] => found.map(({ file }) => file);

/** A list with a computed item is skipped, since the output would lack that item. */
const isKnown = (value: unknown): boolean => [value].flat(3).every((item) => typeof item === 'string');

/** Reads `entry` or `input` and the `output` beside it, as webpack, Rollup and esbuild write them. */
function bundlerEntries(fileIndex: FileIndex, config: Record<string, unknown>, usualFolder?: string): OldEntry[] {
	const given = config.entry ?? config.input ?? config.entryPoints;
	const [context = '.'] = textsOf(config.context);
	const sourcesOf = (value: unknown): string[] =>
		isKnown(value)
			? expand(fileIndex, textsOf(value), context).flatMap(({ file }) =>
					isInNodeModules(file) ? file : (resolveImport(fileIndex, file, '') ?? []),
				)
			: [];
	return [config.output ?? {}].flat().flatMap((one) => {
		const output = { ...config, ...objectOf(one) };
		const [folder] = textsOf([output.path, output.dir, output.outdir, usualFolder]);
		const [name = '[name].js'] = textsOf([output.file, output.outfile, output.filename, output.entryFileNames]);
		const isWhole = Boolean(folder ?? output.file ?? output.outfile);
		const [global] = textsOf([output.library, objectOf(output.library).name, objectOf(one).name, output.globalName]);
		const isList = !config.entry && name.includes('[name]');
		const listed = isList ? textsOf(given).map((file) => [posix.basename(stemOf(file)), file]) : [['main', given]];
		return (isObject(given) ? Object.entries(given) : listed).flatMap(([key, value]) => {
			const file = name.replace('[name]', String(key));
			const entries = joined(
				sourcesOf(objectOf(value).import ?? value),
				isWhole ? toThemePath(fileIndex, folder ?? '.', file) : file,
				isWhole,
			);
			// A bundler's plugin extracts the stylesheets, so only the end of their path is known.
			return entries.map((entry) =>
				entry.language === 'scripts'
					? { ...entry, global }
					: { ...entry, stem: posix.basename(String(key)), isWhole: false },
			);
		});
	});
}

/** Records that sources go to a target, which is a file or a folder. */
function addOutputs(
	fileIndex: FileIndex,
	sources: unknown,
	target: unknown,
	declared: Declarations,
	context = '.',
): void {
	if (!isKnown(sources) || typeof target !== 'string') return;
	const [found, dest] = [expand(fileIndex, textsOf(sources), context), toThemePath(fileIndex, target)];
	const top = filesOf(found).filter((file) => file === THEME_HEADER_FILE || /^[^/]*\.php$/.test(file));
	const without = textsOf(sources).flatMap((one) =>
		one.startsWith('!') ? toThemePath(fileIndex, context, one.slice(1)) : [],
	);
	if (top.length > 0) declared.packings.push({ dest: dest.replace(/\/style\.css$/, ''), files: top, without });
	if (top.some((file) => file.endsWith('.php'))) return;
	declared.entries.push(...(languageOf(dest) ? joined(filesOf(found), dest) : separate(fileIndex, found, dest)));
	if (languageOf(dest) || found.some(({ file }) => languageOf(file))) return;
	for (const pattern of textsOf(sources).filter((one) => !one.startsWith('!')))
		declared.copies.push({ src: toThemePath(fileIndex, context, splitGlob(pattern).base), dest });
}

/** Reads a Gulp stream, `src( … ).pipe( … ).pipe( dest( … ) )`, backwards from its last call. */
function readStream(fileIndex: FileIndex, { valueOf }: Script, last: CallExpression, declared: Declarations): void {
	const steps: CallExpression[] = [];
	let call: Node = last;
	while (call.type === 'CallExpression' && call.callee.type === 'MemberExpression' && nameOf(call) !== 'src') {
		if (call.arguments[0]?.type === 'CallExpression') steps.push(call.arguments[0]);
		call = call.callee.object;
	}
	if (call.type !== 'CallExpression' || !/^(src|browserify)$/.test(nameOf(call))) return;
	// An RTL stylesheet is not a plain build of its source.
	if (steps.some((step) => /rtl|flip/i.test(nameOf(step)))) return;
	const argument = (name: RegExp): unknown => valueOf(steps.find((step) => name.test(nameOf(step)))?.arguments[0]);
	const [first, dest, rename] = [valueOf(call.arguments[0]), argument(/^dest$/), argument(/rename/i)];
	const sources = objectOf(first).entries ?? first;
	const extension = textsOf(sources).some((file) => languageOf(file) === 'styles') ? '.css' : '.js';
	const [basename] = textsOf(objectOf(rename).basename).map((name) => name + extension);
	const [name] = textsOf([rename, basename, argument(/concat|^source$/i)]);
	if (typeof dest === 'string' && (name || !steps.some((step) => /concat/i.test(nameOf(step)))))
		addOutputs(fileIndex, sources, posix.join(dest, name ?? ''), declared);
}

export function readConfig(fileIndex: FileIndex, script: Script, declared: Declarations): void {
	const { nodes, valueOf } = script;
	const calls = nodes.filter((node) => node.type === 'CallExpression');
	const extendsWordPress = nodes.some((node) => nameOf(node).startsWith('@wordpress/scripts/'));
	const isMix = nodes.some((node) => nameOf(node) === 'laravel-mix');
	const isGrunt = calls.some((call) => nameOf(call) === 'initConfig');
	const [publicPath = '.'] = textsOf(valueOf(calls.find((call) => nameOf(call) === 'setPublicPath')?.arguments[0]));
	const inPublic = (target: string): string => {
		const folder = toThemePath(fileIndex, publicPath);
		return `${toThemePath(fileIndex, target)}/`.startsWith(`${folder}/`) ? target : posix.join(publicPath, target);
	};
	for (const call of calls) {
		if (nameOf(call) === 'pipe' && nameOf(call.arguments[0]) === 'dest') readStream(fileIndex, script, call, declared);
		if (!isMix || !MIX.test(nameOf(call))) continue;
		const [sources, target] = call.arguments.map(valueOf);
		// Mix concatenates and copies to the path as given, but compiles into its public folder.
		const isAsGiven = /^(scripts|styles|babel|combine|copy)/.test(nameOf(call));
		if (typeof target === 'string') addOutputs(fileIndex, sources, isAsGiven ? target : inPublic(target), declared);
	}
	for (const node of nodes.filter(({ type }) => type === 'ObjectExpression')) {
		const config = objectOf(valueOf(node));
		declared.entries.push(...bundlerEntries(fileIndex, config, extendsWordPress ? 'build' : undefined));
		// A relative `to` of webpack's starts at a folder that may be computed.
		if (typeof config.to === 'string' && (isMix || isAbsolute(config.to)))
			addOutputs(fileIndex, config.from, isMix ? inPublic(config.to) : config.to, declared);
		if (!isGrunt) continue;
		addOutputs(fileIndex, config.src, config.dest, declared, textsOf(config.cwd)[0]);
		for (const [target, sources] of Object.entries(objectOf(config.files)))
			if (!/rtl/i.test(target)) addOutputs(fileIndex, sources, target, declared);
	}
	// A map of entries may reach the bundler through code. Then we know their names, and not their folder.
	for (const node of nodes) {
		const [key, value] =
			node.type === 'ObjectProperty'
				? [node.key, node.value]
				: node.type === 'VariableDeclarator'
					? [node.id, node.init]
					: [];
		if (!/^entr(y|ies|yPoints)$/i.test(nameOf(key))) continue;
		const isNew = ({ sources }: OldEntry): boolean => !declared.entries.some((one) => one.sources[0] === sources[0]);
		const listed = Object.entries(objectOf(valueOf(value))).flatMap(([name, given]) =>
			isKnown(given) ? joined(filesOf(expand(fileIndex, textsOf(given))), name, false) : [],
		);
		declared.entries.push(...listed.filter(isNew));
	}
	declared.loadPaths.push(
		...textsOf(propertiesOf(script, /^(includePaths|loadPaths?)$/)).map((one) => toThemePath(fileIndex, one)),
	);
}
