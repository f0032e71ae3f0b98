import { once } from 'node:events';
import type { AcceptedPlugin, CssSyntaxError, Plugin, Root } from 'postcss';
import { messageOf, UserError } from '../../disk/diagnostic.ts';
import type { Source } from '../entries/source.ts';
import { checkCustomMedia, type Definitions } from './definitions.ts';
import { inlineAddedImports, inlineImports, refuseNestedImports } from './imports.ts';
import { joinSheets } from './join.ts';
import { lendDefinitions } from './lend-definitions.ts';
import { checkNesting } from './nesting.ts';
import { extraPlugins, guardPlugins, presetPlugins } from './plugins.ts';
import { widenRtlDirectives } from './rtl/mirror.ts';
import { mapOptions, positionOf, type Sheet, takeMessages } from './sheet.ts';
import { rebaseUrls } from './urls.ts';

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
	const resolvesMedia = sheet.run.project.config.dev.styles.features['custom-media-queries'] !== false;
	return [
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
