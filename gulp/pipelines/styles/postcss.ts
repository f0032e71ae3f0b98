// The PostCSS chain, run by gulp-postcss: imports, the user's plugins, url(), postcss-preset-env and Autoprefixer.
import { once } from 'node:events';
import type { AcceptedPlugin, CssSyntaxError, Declaration, Plugin, Root, Rule } from 'postcss';
import type { pluginOptions } from 'postcss-preset-env';
import { messageOf, UserError } from '../../disk/diagnostic.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import type { Source } from '../entries/steps.ts';
import { checkCustomMedia, type Definitions, lendDefinitions } from './definitions.ts';
import { inlineAddedImports, inlineImports, joinSheets, refuseNestedImports } from './imports.ts';
import { widenRtlDirectives } from './rtl/mirror.ts';
import { mapOptions, positionOf, report, type Sheet, takeMessages } from './sheet.ts';
import { rebaseUrls } from './urls.ts';
import { extraPlugins, followTurns, guardPlugins } from './user-plugins.ts';

/** Sass joins `&__title` to its parent's name, and CSS does not. It comes after the plugins that would. */
function checkNesting(sheet: Sheet): Plugin {
	const seen = new WeakSet<object>();
	const check = (rule: Rule): void => {
		const joined = /&[\w-]+/.exec(rule.selector.replace(/\\.|"[^"]*"|'[^']*'|\[[^\]]*\]/gs, '.'))?.[0];
		if (!joined || seen.has(rule.source ?? rule)) return;
		seen.add(rule.source ?? rule);
		const message = `CSS nesting does not join "${joined}" to the parent's name, so this rule will match nothing.`;
		const hint = 'Write the whole name, or install postcss-nested and add it to dev.styles.plugins.';
		report(sheet, rule, { severity: 'warning', message, hint });
	};
	// Nesting is flattened when the parent is visited.
	return { postcssPlugin: 'themewright-nesting', Rule: (parent) => void parent.walkRules(check) };
}

/** Strings and addresses are no words, so they stay as they are. */
function roundNumbers(decimals: number): Plugin {
	const parse = loadCommonJs('postcss-value-parser');
	const tooLong = new RegExp(`\\.\\d{${decimals + 1}}`);
	const round = (declaration: Declaration): void => {
		if (!tooLong.test(declaration.value)) return;
		const value = parse(declaration.value).walk((node) => {
			const size = node.type === 'word' && tooLong.test(node.value) && parse.unit(node.value);
			if (size && !/e/i.test(size.number)) node.value = Number(Number(size.number).toFixed(decimals)) + size.unit;
			return node.type !== 'function' || node.value.toLowerCase() !== 'url';
		});
		declaration.value = parse.stringify(value.nodes);
	};
	return { postcssPlugin: 'themewright-precision', OnceExit: (root) => void root.walkDecls(round) };
}

/** Setting preset-env up takes longer than a sheet does, so the latest one is kept, across rebuilds too. */
let latest: { key: string; plugins: Promise<AcceptedPlugin[]> } | undefined;

/** postcss-preset-env and Autoprefixer. */
function presetPlugins({ run, browsers }: Sheet): Promise<AcceptedPlugin[]> {
	const { stage, features, autoprefixer: prefixes } = run.project.config.dev.styles;
	const create = async (): Promise<AcceptedPlugin[]> => {
		const [{ default: presetEnv }, { default: autoprefixer }] = await Promise.all([
			import('postcss-preset-env'),
			import('autoprefixer'),
		]);
		const preset = presetEnv({ stage, features, browsers, autoprefixer: false } as unknown as pluginOptions);
		if (prefixes === false) return [preset];
		return [preset, autoprefixer({ overrideBrowserslist: browsers, ...(prefixes === true ? {} : prefixes) })];
	};
	const key = JSON.stringify([stage, features, prefixes, browsers]);
	if (latest?.key !== key) latest = { key, plugins: create() };
	return latest.plugins;
}

/** Whatever a plugin throws is about the user's sheet or the user's plugin. */
export function asUserError(thrown: unknown): UserError {
	if (thrown instanceof UserError) return thrown;
	// gulp-postcss wraps a syntax error, and copies the properties of any other.
	const { error = thrown, diagnostics } = thrown as { error?: unknown; diagnostics?: UserError['diagnostics'] };
	if (diagnostics) return new UserError(diagnostics);
	const syntax = error as CssSyntaxError;
	return new UserError(
		syntax.reason ? { ...positionOf(syntax), message: syntax.reason } : { message: messageOf(error) },
	);
}

async function pluginsFor(sheet: Sheet, joined: Source[], definitions: Definitions): Promise<AcceptedPlugin[]> {
	const [lend, takeBack] = await lendDefinitions(definitions);
	const own = await extraPlugins(sheet, 'after');
	const { features, precision } = sheet.run.project.config.dev.styles;
	const resolvesMedia = features['custom-media-queries'] !== false;
	return [
		followTurns(sheet),
		await inlineImports(sheet),
		joinSheets(sheet, joined),
		refuseNestedImports(sheet),
		...own.flatMap((plugin) => [plugin, inlineAddedImports(sheet)]),
		checkNesting(sheet),
		widenRtlDirectives(),
		lend,
		rebaseUrls(sheet),
		...(resolvesMedia ? [checkCustomMedia(sheet, definitions)] : []),
		...(await presetPlugins(sheet)),
		takeBack,
		...(precision === undefined ? [] : [roundNumbers(precision)]),
	];
}

/** Runs the CSS of an entry's sources through the PostCSS chain, as one sheet. */
export async function transform(sheet: Sheet, [first, ...joined]: Source[], definitions: Definitions): Promise<Root> {
	const [{ default: gulpPostcss }, { default: Vinyl }] = await Promise.all([import('gulp-postcss'), import('vinyl')]);
	const { source, output } = sheet;
	for (const { text } of [first ?? [], joined].flat()) sheet.beforeParsing(text);

	// gulp-postcss passes on only the text, and prints warnings itself.
	let tree: Root | undefined;
	const collect: Plugin = {
		postcssPlugin: 'themewright-collect',
		OnceExit(root, { result }) {
			takeMessages(sheet, result.messages.splice(0));
			tree = root;
		},
	};
	const options = { to: output, map: mapOptions(source, first?.map), stringifier: () => undefined };
	const stream = gulpPostcss([...(await pluginsFor(sheet, joined, definitions)), collect], options as object);
	await guardPlugins(sheet, async () => {
		const finished = once(stream, 'data');
		stream.write(new Vinyl({ path: source, contents: Buffer.from(first?.text ?? '') }) as never);
		await finished.catch((error: unknown) => Promise.reject(asUserError(error)));
	});
	return tree as Root;
}
