// Checks that what the theme takes from theme.json, its template parts and its patterns is there.
import { type Check, type CheckContext, didYouMean, type Finding } from '../../api/checks.ts';
import { defineExtension } from '../../api/define-extension.ts';
import { kebabCase, OLD_CLASSES, OLD_VARIABLES, PRESET_KINDS, presetName } from './presets.ts';
import { type Reference, type Scan, scan } from './scan.ts';
import { readThemeJson, type ThemeJson } from './theme-json.ts';

const SCANNED = /\.(css|php|html|twig|m?js)$|^(theme|styles\/.*)\.json$/;
const FOLDERS = { parts: ['parts', 'block-template-parts'], templates: ['templates', 'block-templates'] };

interface ScannedFile extends Scan {
	json?: ThemeJson;
}

type Context = CheckContext<ScannedFile>;

/** All that the theme declares. */
interface Known {
	declared: ReadonlySet<string>;
	open: readonly string[];
	/** The slugs of the theme's template parts. */
	parts: readonly string[];
	/** What the theme's sources call it. */
	slug: string;
	isChild: boolean;
}

/** What there is to say of a reference that points at nothing. */
type Verdict = Pick<Finding, 'message' | 'hint'> | undefined;

/** The slugs of the templates or the parts among the theme's files. */
const slugsIn = (files: Context['files'], folder: keyof typeof FOLDERS): string[] =>
	files.flatMap(({ path }) => {
		const [, top = '', slug = ''] = /^([^/]+)\/(.+)\.html$/.exec(path) ?? [];
		return FOLDERS[folder].includes(top) ? slug : [];
	});

/** A variation's tokens count too: the owner may choose it, and several can be chosen together. */
function knownIn({ files, release, results }: Context): Known {
	const scans = [...results.values()];
	const core = PRESET_KINDS.flatMap(({ name, defaults }) => [...defaults.keys()].map((slug) => presetName(name, slug)));
	const own = scans.flatMap(({ declared, json }) => [...(json?.names ?? []), ...declared]);
	const isBroken = results.has('theme.json') && !results.get('theme.json')?.json;
	return {
		declared: new Set([...own, ...core, ...OLD_VARIABLES, ...OLD_CLASSES]),
		open: [...scans.flatMap(({ open }) => open), ...(isBroken ? ['--wp--'] : [])],
		parts: slugsIn(files, 'parts'),
		slug: release.textDomain,
		isChild: release.parent !== undefined,
	};
}

/** The nearest name of the same kind, spelled as the reference spells its own. */
async function nearestToken({ name, written }: Reference, names: string[]): Promise<string | undefined> {
	const start = /^--wp--(custom|preset--[a-z]+(-[a-z]+)*)--/.exec(name)?.[0] ?? '';
	const slug = name.slice(start.length);
	const slugs = names.filter((one) => one.startsWith(start)).map((one) => one.slice(start.length));
	if (slugs.length === 0) return didYouMean(name, names);
	const isShort = written.startsWith('var:');
	const prefix = isShort ? `var:${start.slice('--wp--'.length).replaceAll('--', '|')}` : written === name ? start : '';
	const spelled = (one: string): string => (isShort ? one.replaceAll('--', '|') : one);
	const converted = slug.split('--').map(kebabCase).join('--');
	if (slugs.includes(converted))
		return `WordPress changes the slug's spelling. Write "${prefix}${spelled(converted)}".`;
	return (
		(await didYouMean(spelled(slug), slugs.map(spelled), prefix)) ??
		`There are ${slugs.slice(0, 12).join(', ')}${slugs.length > 12 ? ' and more' : ''}.`
	);
}

async function judgeToken(reference: Reference, { declared, open, isChild }: Known): Promise<Verdict> {
	const { name, written, className, hasFallback } = reference;
	if (declared.has(name) || declared.has(className ?? name)) return undefined;
	const printed = name.split('--').map(kebabCase).join('--');
	// With a fallback, or where a parent or PHP adds tokens, only a name that WordPress could never print is surely wrong.
	const mayExist = hasFallback || isChild || open.some((start) => name.startsWith(start));
	if (mayExist && !declared.has(printed)) return undefined;
	const names = [...declared].filter((one) => one.startsWith('--wp--'));
	return {
		message: `WordPress prints no ${name}${written === name ? '' : `, which "${written}" stands for`}.`,
		hint: (await nearestToken(reference, names)) ?? 'Add it under "settings" in theme.json.',
	};
}

async function judgePart({ name, theme }: Reference, { parts, slug, isChild }: Known): Promise<Verdict> {
	if (isChild || parts.includes(name) || (theme ?? slug) !== slug) return undefined;
	const hint = (await didYouMean(name, parts)) ?? `Add parts/${name}.html.`;
	return { message: `The theme has no template part "${name}".`, hint };
}

async function judgePattern({ name }: Reference, { declared, open, slug, isChild }: Known): Promise<Verdict> {
	const namespace = name.slice(0, name.indexOf('/') + 1);
	const siblings = [...declared].filter((one) => namespace && one.startsWith(namespace));
	// A child may replace one of its parent's patterns, and so share that namespace.
	const isOwn = namespace === `${slug}/` || (siblings.length > 0 && !isChild);
	if (!isOwn || declared.has(name) || open.includes('pattern')) return undefined;
	const names = siblings.map((one) => one.slice(namespace.length));
	const hint =
		(await didYouMean(name.slice(namespace.length), names, namespace)) ??
		`Add a file to patterns/ whose header has "Slug: ${name}".`;
	return { message: `The theme has no pattern "${name}", so nothing shows here.`, hint };
}

async function reportReferences(context: Context, to: Reference['to'], judge: typeof judgeToken): Promise<void> {
	const known = knownIn(context);
	const seen = new Set<string>();
	for (const { path, isBuilt } of context.files) {
		for (const reference of context.results.get(path)?.references ?? []) {
			const verdict = reference.to === to && (await judge(reference, known));
			if (!verdict) continue;
			// An RTL stylesheet and a minified copy repeat their sheet.
			const key = `${isBuilt ? path.replace(/(-rtl|\.min)+\.css$/, '.css') : path} ${verdict.message}`;
			const { line, column, written } = reference;
			if (!seen.has(key)) context.report({ ...verdict, file: path, line, column, quote: written });
			seen.add(key);
		}
	}
}

/** The template parts and custom templates that theme.json describes. */
function reportDescribed({ files, release, results, report }: Context): void {
	for (const { folder, name, ...position } of release.parent
		? []
		: (results.get('theme.json')?.json?.described ?? [])) {
		// A PHP template of that name takes the title too.
		const isPhpTemplate = folder === 'templates' && files.some(({ path }) => path === `${name}.php`);
		if (isPhpTemplate || slugsIn(files, folder).includes(name)) continue;
		const message = `The theme has no ${folder}/${name}.html.`;
		report({ file: 'theme.json', ...position, message, hint: 'Add the file, or remove this entry.' });
	}
}

/** The rules share one reading of a file. They need no release, and give their hints in the names of the sources. */
const scansFiles: Check<ScannedFile> = {
	stage: 'build',
	// A plugin's tokens come from whichever theme is active.
	kind: 'theme',
	ownCodeOnly: true,
	// A library that was copied in further down may declare tokens.
	filter: ({ path, isThirdParty }) => SCANNED.test(path) && !(isThirdParty && path.startsWith('vendor/')),
	async eachFile({ file }) {
		const json = file.path.endsWith('.json') ? await readThemeJson(file.text(), file.path !== 'theme.json') : undefined;
		return { ...scan(file.path, file.text()), json };
	},
};

const checks: Record<string, Check<ScannedFile>> = {
	'unknown-token': {
		description:
			"A `--wp--preset--*` or `--wp--custom--*` variable, a `var:preset|…` or a core block's colour or font attribute that points at nothing. WordPress respells slugs: `2xl` is `2-xl`, and `brandBlue` is `brand-blue`.",
		...scansFiles,
		run: (context) => reportReferences(context, 'token', judgeToken),
	},
	'beaten-preset': {
		description:
			'A preset that WordPress drops because core has its slug, until `defaultPalette`, `defaultFontSizes` or their like is `false`.',
		...scansFiles,
		run({ results, report }) {
			for (const finding of results.get('theme.json')?.json?.beaten ?? []) report({ ...finding, file: 'theme.json' });
		},
	},
	'unknown-part': {
		description: "A template part or custom template of the theme's own that is named and does not exist.",
		...scansFiles,
		async run(context) {
			await reportReferences(context, 'part', judgePart);
			reportDescribed(context);
		},
	},
	'unknown-pattern': {
		description: "A pattern of the theme's own that is named and does not exist.",
		...scansFiles,
		run: (context) => reportReferences(context, 'pattern', judgePattern),
	},
};

export default defineExtension({ name: 'tokens', checks });
