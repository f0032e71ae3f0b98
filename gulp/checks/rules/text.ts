// The rules that look for words, in any kind of file.
import path from 'node:path';
import type { CheckedFile, ReleaseInfo } from '../../config/extension-types.ts';
import { sourceTextDomain } from '../../config/header.ts';
import type { Project } from '../../config/project.ts';
import { positionAt } from '../../disk/diagnostic.ts';
import { isKnownBinary } from '../../disk/limits.ts';
import { isWithin } from '../../disk/paths.ts';
import { MOST_SHOWN } from '../../engine/findings.ts';
import { isPhp } from '../checked-file.ts';
import type { CoreCheck, CoreFileContext } from '../core-check.ts';

/** The theme's own text. A built catalogue only repeats the strings of other files. */
function isOwnText(file: CheckedFile, { paths }: Project): boolean {
	if (file.isThirdParty || !/\.(php|twig|css|m?js|json|txt|md|html|xml|svg|po|pot)$/i.test(file.path)) return false;
	return !(file.isBuilt && /\.(pot|json)$/.test(file.path) && isWithin(paths.languages, file.source));
}

/** In PHP that does not parse, the comments cannot be told from the code. */
const codeOf = (file: CheckedFile): string => (isPhp(file) && !file.php() ? '' : file.code());

function reportWords({ file, report }: CoreFileContext, matches: RegExpExecArray[], reason: string): void {
	for (const { 0: quote, index } of matches.slice(0, MOST_SHOWN + 1))
		report({ quote, message: `"${quote}" ${reason}.`, ...positionAt(file.text(), index) });
}

export const malware: CoreCheck = {
	description: 'A few signatures of known attacks. It is no security scan.',
	hint: 'If you did not write this, compare the file with a copy that you trust.',
	filter: (file, project) => isOwnText(file, project) && !/\.css$/i.test(file.path),
	eachFile(context) {
		const signatures = /\bwshell\.php|ShellBOT|\buname -a\b|\bwp_class_support|<\?php \$[a-zA-Z]*='as';/g;
		reportWords(context, [...codeOf(context.file).matchAll(signatures)], 'is known from code that takes over sites');
	},
};

/** What the theme's folder may be called on a development site. */
export const developmentFolders = (project: Project): string[] => [
	path.basename(project.paths.theme),
	path.basename(project.paths.root),
	sourceTextDomain(project),
];

function deadThemeFolders(code: string, { slug, parent }: ReleaseInfo, project: Project): RegExpExecArray[] {
	return [...code.matchAll(/\bthemes\\?\/([^\s/\\'"<>(){}$%*]+)(?:\\?\/|(?=['"]))/g)].filter(
		({ 1: folder = '', index }) => {
			const address = /[^\s'"(]*$/.exec(code.slice(Math.max(0, index - 200), index))?.[0] ?? '';
			if (folder === slug || folder === parent || /\b(wordpress|w)\.org\b/.test(address)) return false;
			return developmentFolders(project).includes(folder) || /^[./\\]*wp-content\\?\/$/.test(address);
		},
	);
}

export const themeFolder: CoreCheck = {
	kind: 'theme',
	description: '`themes/<development folder>/`, or `/wp-content/themes/<any other theme>/`, spelt out.',
	hint: 'Use get_theme_file_uri() in PHP, and a relative address in CSS.',
	filter: (file, project) => isOwnText(file, project) && !/\.(txt|md|pot?)$/i.test(file.path),
	eachFile(context) {
		const { file, release, run } = context;
		const dead = deadThemeFolders(codeOf(file), release, run.project);
		reportWords(context, dead, `will be dead in the release, whose folder is "${release.slug}"`);
	},
};

/** The offset of each conflict that has all three of its markers, in their order. */
function conflictsIn(text: string, markers: RegExp): number[] {
	const starts: number[] = [];
	let open: { start: number; isDivided?: boolean } | undefined;
	for (const { 0: marker, index } of text.matchAll(markers)) {
		if (marker.startsWith('<')) open = { start: index };
		else if (open && marker.startsWith('=')) open.isDivided = true;
		else if (open?.isDivided) {
			starts.push(open.start);
			open = undefined;
		}
	}
	return starts;
}

const MARKER_LINES = /^(?:<{7,}|>{7,})(?= |$)|^={7,}$/gm;

/** To a CSS parser the markers are parts of selectors, and a minifier joins their lines. */
const MARKERS_IN_BUILT_CSS = /<{7}|={7}|(?:> ?){7}/g;

export const conflictMarker: CoreCheck = {
	description: "Git's three conflict markers, in any text file that is not one of Composer's packages.",
	severity: 'error',
	hint: 'Keep the lines that you want, and remove the three markers.',
	filter: (file) => !file.isInstalled && !isKnownBinary(file.path) && !file.path.endsWith('.map'),
	eachFile({ file, report }) {
		const text = file.text();
		const markers = file.isBuilt && file.path.endsWith('.css') ? MARKERS_IN_BUILT_CSS : MARKER_LINES;
		// A manual may show what a conflict looks like.
		const isExample = (start: number): boolean =>
			/\.md$/i.test(file.path) && (text.slice(0, start).match(/^(```|~~~)/gm)?.length ?? 0) % 2 === 1;
		for (const start of conflictsIn(text, markers).slice(0, MOST_SHOWN + 1)) {
			if (isExample(start)) continue;
			report({ message: 'A merge conflict starts here.', quote: '<'.repeat(7), ...positionAt(text, start) });
		}
	},
};
