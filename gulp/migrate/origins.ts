// Traces each file that a theme loads to the sources that make it. The old build is read, and never run.
import { posix } from 'node:path';
import { type BuiltBlocks, findBlocks } from './blocks.ts';
import { sourcesByMap } from './by-map.ts';
import { isBeside, likeness, sourcesByName } from './by-name.ts';
import { withImports } from './imports.ts';
import { findKeptTool, type KeptTool } from './kept-tool.ts';
import { inBuiltFolder, isUsable, languageOf, stemOf, suffixOf } from './names.ts';
import { type OldBuild, readOldBuild } from './old-build/old-build.ts';
import type { OldEntry } from './old-build/recipe.ts';
import { type FileIndex, isInside } from './survey.ts';
import { endsIn, type PhpEvidence, type Wanted, wantedFiles } from './wanted.ts';

interface Making extends Pick<OldEntry, 'sources' | 'global' | 'hasOwnPostcss'> {
	/** Only the names agree. */
	isByName?: boolean;
	/** For a sheet that a script imports: the built script. */
	script?: string;
}

export type Origin = Wanted & Making;

export interface Origins {
	old: OldBuild;
	wanted: Wanted[];
	traced: Origin[];
	/** Missing or plainly built, with the sources that are equally likely, if any. */
	untraced: (Wanted & { rivals: string[] })[];
	blocks: BuiltBlocks[];
	kept?: KeptTool;
}

const leftToRight = (file: string): string => file.replace(/-rtl((\.min)?\.css)$/, '$1');

function recipeFor({ recipes }: OldBuild, output: string): OldEntry | undefined {
	const fitting = recipes.filter(
		({ stem, isWhole, language, sources }) =>
			language === languageOf(output) &&
			!sources.includes(output) &&
			(isWhole ? stem === stemOf(output) : endsIn(stemOf(output), stem) && output !== 'style.css'),
	);
	return fitting.find(({ isWhole }) => isWhole) ?? fitting[0];
}

function tracer(survey: FileIndex, old: OldBuild, wanted: Wanted[], candidates: string[]) {
	const rivals = new Map<string, string[]>();
	const isLoaded = (file: string): boolean => wanted.some((one) => one.file === file && one.at);

	function byScript(output: string, seen: string[]): Making | undefined {
		// The script is loaded, or else the old build made it for the sake of its sheet alone.
		const stated = old.recipes
			.filter((one) => one.language === 'scripts' && one.isWhole)
			.map(({ stem }) => `${stem}.js`);
		const name = stemOf(output).replace(/.*\//, '');
		for (const script of [...wanted.map(({ file }) => file), ...stated]) {
			if (languageOf(script) !== 'scripts' || !endsIn(stemOf(script), name) || output === 'style.css') continue;
			const making = trace(script, seen);
			const hasSheets = making && withImports(survey, making.sources).some((file) => languageOf(file) === 'styles');
			if (hasSheets) return { ...making, script };
		}
		return undefined;
	}

	function direct(output: string, seen: string[]): Making | undefined {
		const recipe = recipeFor(old, output);
		if (recipe) return { sources: recipe.sources, global: recipe.global, hasOwnPostcss: recipe.hasOwnPostcss };
		const isOld = !survey.files.has(output) || inBuiltFolder(output) || survey.files.has(`${output}.map`);
		const imported = languageOf(output) === 'styles' && isOld && byScript(output, seen);
		if (imported) return imported;
		const mapped = sourcesByMap(survey, candidates, output);
		if (mapped.length > 0) return { sources: mapped };
		// A file that the theme loads as it is makes only its minified form.
		const open = candidates.filter((file) => !isUsable(file) || !isLoaded(file) || isBeside(file, output));
		// @wordpress/scripts names the style.scss that x.js imports style-x.css.
		const named = sourcesByName(survey, open, output.replace(/(?<=build\/)style-index\.css$/, 'style.css'));
		if (named.length > 1) rivals.set(output, named);
		return named.length === 1 ? { sources: named, isByName: true } : undefined;
	}

	/** Follows a source that is built itself, as x.css is between x.scss and x.min.css. */
	function trace(output: string, earlier: string[] = []): Making | undefined {
		const seen = [...earlier, output];
		const making = earlier.includes(output) ? undefined : direct(output, seen);
		if (!making || making.script) return making;
		const steps = making.sources.map((source) => {
			const step = isUsable(source) && !source.includes('node_modules/') ? trace(source, seen) : undefined;
			const isSure = step && (!step.isByName || isBeside(source, output) || !step.sources.every(isUsable));
			return isSure ? step : { sources: [source] };
		});
		const sources = steps.flatMap((step) => step.sources);
		const isThere = (file: string): boolean => survey.files.has(file) || /node_modules\/|^vendor\//.test(file);
		return sources.every(isThere) ? { ...steps[0], ...making, sources } : undefined;
	}
	return { trace, rivals };
}

/** Of the files that only share a name with one source, it makes the one that is likeliest to be built. */
function hasBetterClaim(survey: FileIndex, one: Origin, other: Origin): boolean {
	if (!one.isByName || stemOf(one.file) === stemOf(other.file) || one.sources[0] !== other.sources[0]) return false;
	if (Boolean(one.script) !== Boolean(other.script)) return false;
	const claim = ({ file, isByName, sources: [source = ''] }: Origin): number =>
		(isByName ? 0 : 1e6) +
		(!survey.files.has(file) || inBuiltFolder(file) || suffixOf(file) ? 1e4 : 0) +
		likeness(source, file);
	return claim(other) > claim(one);
}

export function traceOrigins(survey: FileIndex, php: PhpEvidence): Origins {
	const old = readOldBuild(survey);
	const kept = findKeptTool(survey, php, old);
	const { built: blocks, inPlace } = findBlocks(survey, php, old);
	const blockFolders = blocks.flatMap(({ src, dest }) =>
		[...survey.files]
			.filter((file) => file.endsWith('/block.json') && isInside(src, file))
			.flatMap((file) => [posix.dirname(file), posix.dirname(dest + file.slice(src.length))]),
	);
	const isOfBlock = (file: string): boolean => blockFolders.some((folder) => isInside(folder, file));
	const wanted = wantedFiles(survey, php, old.recipes, inPlace).filter(({ file }) => !isOfBlock(file));
	if (kept) return { old, wanted, traced: [], untraced: [], blocks: [], kept };

	const candidates = [...survey.files].filter(
		(file) => languageOf(file) && !old.tooling.includes(file) && !isOfBlock(file),
	);
	const { trace, rivals } = tracer(survey, old, wanted, candidates);
	const code = wanted.filter(({ file }) => isUsable(file));
	const found = code.flatMap((one) => [trace(one.file) ?? []].flat().map((making) => ({ ...one, ...making })));
	const traced = found.filter((one) => !found.some((other) => hasBetterClaim(survey, one, other)));
	const isMade = (file: string): boolean =>
		traced.some((one) => [file, leftToRight(file)].includes(one.file) || one.sources.includes(file));
	const isSuspect = ({ file, optional, at }: Wanted): boolean =>
		survey.files.has(file)
			? rivals.has(file) || Boolean(at && isUsable(file) && inBuiltFolder(file) && old.tooling.length > 0)
			: !optional;
	const untraced = wanted
		.filter((one) => !isMade(one.file) && isSuspect(one))
		.map((one) => ({ ...one, rivals: rivals.get(one.file) ?? [] }));
	return { old, wanted, traced, untraced, blocks };
}
