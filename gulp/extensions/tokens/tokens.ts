// Checks that what the theme takes from theme.json, its template parts and its patterns is there.
import path from 'node:path';
import { projectField, sourceTextDomain } from '../../config/header.ts';
import { type Location, positionAt } from '../../disk/diagnostic.ts';
import { LIMITS } from '../../disk/limits.ts';
import { statOf } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { runJobs } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';
import { findSources } from '../../pipelines/entries/sources.ts';
import { selectFiles } from '../../release/select/select.ts';
import { judge, type Known } from './judge.ts';
import { presetName } from './names.ts';
import { OLD_CLASSES, OLD_VARIABLES, PRESET_KINDS } from './presets.ts';
import type { TokenFinding } from './rules.ts';
import { type Scan, scan } from './scan.ts';
import { readThemeJson, type ThemeJson } from './theme-json.ts';

const SCANNED = /^(?!vendor\/).*\.(css|php|html|twig|m?js)$|^(theme|styles\/.*)\.json$/;
const FOLDERS = { parts: ['parts', 'block-template-parts'], templates: ['templates', 'block-templates'] };

interface ScannedFile extends Scan {
	name: string;
	json?: ThemeJson;
}

async function scanFile(file: string, name: string): Promise<ScannedFile> {
	const text = (statOf(file)?.size ?? Infinity) > LIMITS.textBytes ? '' : readText(file);
	const json = name.endsWith('.json') ? await readThemeJson(text, name !== 'theme.json') : undefined;
	return { name, ...scan(name, text), json };
}

/** The slugs of the templates or the parts among the theme's files. */
const slugsIn = (files: string[], folder: keyof typeof FOLDERS): string[] =>
	files.flatMap((file) => {
		const [, top = '', slug = ''] = /^([^/]+)\/(.+)\.html$/.exec(file) ?? [];
		return FOLDERS[folder].includes(top) ? slug : [];
	});

/** A variation's tokens count too: the owner may choose it, and several can be chosen together. */
function knownIn({ project }: Run, files: string[], scans: ScannedFile[]): Known {
	const core = PRESET_KINDS.flatMap(({ name, defaults }) => [...defaults.keys()].map((slug) => presetName(name, slug)));
	const own = scans.flatMap(({ declared, json }) => [...(json?.names ?? []), ...declared]);
	const isBroken = scans.some(({ name, json }) => name === 'theme.json' && !json);
	return {
		declared: new Set([...own, ...core, ...OLD_VARIABLES, ...OLD_CLASSES]),
		open: [...scans.flatMap(({ open }) => open), ...(isBroken ? ['--wp--'] : [])],
		parts: slugsIn(files, 'parts'),
		slug: sourceTextDomain(project),
		isChild: projectField(project, 'Template') !== undefined,
	};
}

function missingFiles({ described }: ThemeJson, files: string[]): TokenFinding[] {
	// A PHP template of that name takes the title too.
	const isThere = (folder: keyof typeof FOLDERS, name: string): boolean =>
		slugsIn(files, folder).includes(name) || (folder === 'templates' && files.includes(`${name}.php`));
	return described
		.filter(({ folder, name }) => !isThere(folder, name))
		.map(({ folder, name, ...place }) => ({
			rule: 'unknown-part',
			message: `The theme has no ${folder}/${name}.html.`,
			hint: 'Add the file, or remove this entry.',
			...place,
		}));
}

/** Where a built file's words were written. Nowhere, for those of an npm package, which are not the user's to mend. */
function inSources(run: Run, built: string, words: string): Location | undefined {
	const sources = run.project.pipelines
		.filter(({ type }) => type !== 'images')
		.flatMap((pipeline) => findSources(run, pipeline))
		.filter((file) => /\.(p?css|s[ac]ss|less|styl|php|html|json)$/i.test(file))
		.map((file) => ({ file, text: readText(file) }));
	const whole = new RegExp(`${words.replace(/[^\w\u00a1-\uffff-]/g, '\\$&')}(?![\\w-])`);
	const source = sources.find(({ text }) => whole.test(text));
	if (source) return { file: source.file, ...positionAt(source.text, source.text.search(whole)) };
	return sources.some(({ text }) => /--wp--[\w-]*[#@]\{/.test(text)) ? { file: built } : undefined;
}

export async function checkTokens(run: Run): Promise<void> {
	const { paths, config } = run.project;
	const { files } = selectFiles({ ...run, diagnostics: [] }, undefined);
	const jobs = files
		.filter((name) => SCANNED.test(name))
		.map((name) => ({ name, source: path.join(paths.theme, name) }))
		.map(({ name, source }) => ({ source, work: async () => ({ data: await scanFile(source, name) }) }));
	const scans = (await runJobs(run, { name: 'tokens' }, jobs)).flatMap(({ data }) => data ?? []);
	const known = knownIn(run, files, scans);

	const seen = new Set<string>();
	for (const { name, references, json } of scans) {
		const file = path.join(paths.theme, name);
		const findings: (TokenFinding & { file?: string })[] = json ? [...json.beaten] : [];
		if (json && !known.isChild) findings.push(...missingFiles(json, files));
		for (const reference of references) {
			const verdict = await judge(reference, known);
			if (!verdict) continue;
			const { line, column, written } = reference;
			const place = run.record.has(file) ? inSources(run, file, written) : {};
			if (place) findings.push({ ...verdict, line, column, ...place });
		}
		for (const finding of findings.filter(({ rule }) => config.check.rules[rule] !== false)) {
			// A twin and a second suffix repeat their sheet.
			const key = [finding.file?.replace(/(-rtl|\.min)+\.css$/, '.css') ?? file, finding.message].join();
			if (!seen.has(key)) run.diagnostics.push({ severity: 'warning', file, ...finding });
			seen.add(key);
		}
	}
}
