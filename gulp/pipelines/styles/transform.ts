import { once } from 'node:events';
import type { AcceptedPlugin, CssSyntaxError, Message, Plugin, Root, Warning } from 'postcss';
import { messageOf, UserError } from '../../project/diagnostic.ts';
import { checkCustomMedia, loadDefinitions } from './definitions.ts';
import { inlineImports, refuseNestedImports } from './imports.ts';
import { lendDefinitions } from './lend-definitions.ts';
import { extraPlugins, presetPlugins } from './plugins.ts';
import { widenRtlDirectives } from './rtl.ts';
import { compileSass, isSass } from './sass.ts';
import { positionOf, readStyles, report, type Sheet } from './sheet.ts';
import { rebaseUrls } from './urls.ts';

/** Takes in what plugins report: warnings, and the files and folders that their output depends on. */
export function takeMessages(sheet: Sheet, messages: Message[]): void {
	for (const message of messages) {
		const { type, plugin, file, dir, glob } = message as Message & Partial<Record<'file' | 'dir' | 'glob', string>>;
		if (type === 'dir-dependency' || type === 'context-dependency')
			sheet.folders.push({ folder: dir ?? file ?? '', glob });
		else if (type.endsWith('dependency') && file) sheet.reads.add(file);
		if (type !== 'warning') continue;
		const { node, text } = message as Warning;
		// postcss-import only warns of an @import that it cannot follow, whose styles would be lost.
		const diagnostic = { severity: plugin === 'postcss-import' ? 'error' : 'warning', message: text } as const;
		if (node) report(sheet, node, diagnostic);
		else sheet.diagnostics.push({ ...diagnostic, file: sheet.source });
	}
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

async function pluginsFor(sheet: Sheet, browsers: string[]): Promise<AcceptedPlugin[]> {
	const definitions = await loadDefinitions(sheet);
	const [lend, takeBack] = await lendDefinitions(definitions);
	const resolvesMedia = sheet.run.project.config.dev.styles.features['custom-media-queries'] !== false;
	return [
		await inlineImports(sheet),
		refuseNestedImports(sheet),
		...(await extraPlugins(sheet)),
		widenRtlDirectives(),
		lend,
		await rebaseUrls(sheet),
		...(resolvesMedia ? [checkCustomMedia(sheet, definitions)] : []),
		...(await presetPlugins(sheet, browsers)),
		takeBack,
	];
}

/** Runs an entry through Sass where it is Sass, and then through the PostCSS chain. */
export async function transform(sheet: Sheet, browsers: string[]): Promise<Root> {
	const [{ default: gulpPostcss }, { default: Vinyl }] = await Promise.all([import('gulp-postcss'), import('vinyl')]);
	const { source, output } = sheet;
	const { css, map } = isSass(source)
		? await compileSass(sheet, source)
		: { css: readStyles(sheet, source), map: undefined };

	// gulp-postcss passes on only the text, and prints warnings itself.
	let tree: Root | undefined;
	const collect: Plugin = {
		postcssPlugin: 'themewright-collect',
		OnceExit(root, { result }) {
			takeMessages(sheet, result.messages.splice(0));
			tree = root;
		},
	};
	const options = { to: output, map: map ? { prev: map, inline: false, annotation: false } : false };
	const stream = gulpPostcss([...(await pluginsFor(sheet, browsers)), collect], options as object);
	const finished = once(stream, 'data');
	stream.write(new Vinyl({ path: source, contents: Buffer.from(css) }) as never);
	await finished;
	return tree as Root;
}
