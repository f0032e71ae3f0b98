// The documented list of what does not ship. Each pattern is tried on a path inside the theme, and a folder's ends in "/".
// Secrets are for secrets.ts.
import path from 'node:path';
import { foldersOf } from '../../disk/paths.ts';
import { isNpmPackage } from '../../disk/third-party.ts';

type Exclusion = [pattern: Pick<RegExp, 'test'>, reason: string];

/** What is this private or this large comes back only for a `filesToCopy` glob that spells out its name. */
export const isOnlyByName = (name: string): boolean => name.startsWith('.') || isNpmPackage(name);

export const SYSTEM_FILE = /(^|\/)(\.DS_Store|Thumbs\.db|desktop\.ini|__MACOSX\/)$/i;

const TOOLS =
	'babel|browser-sync|bs|bud|commitlint|cypress|esbuild|eslint|jest|lighthouse|lint-staged|playwright|postcss|prettier|rollup|stylelint|svgo|tailwind|vite|vitest|webpack|wpgulp';

export const LOG: Exclusion = [/(\.(log|rej|tmp)|(^|\/)error_log)$/i, 'a log or a backup'];

export const HIDDEN: Exclusion = [/(^|\/)\.[^/]*\/?$/, 'hidden'];

export const EXCLUSIONS: Exclusion[] = [
	[SYSTEM_FILE, 'made by the operating system'],
	HIDDEN,
	[{ test: (label) => label.endsWith('/') && isNpmPackage(path.posix.basename(label)) }, 'installed for development'],
	LOG,
	[/^[^/]*\.(pem|key|crt|sql)$/i, 'may hold secrets'],
	[/^[^/]*\.(zip|tgz|tar\.gz)$/i, 'an archive'],
	[
		/^(tests?|cypress|e2e|coverage|test-results|playwright-report)\/$|(^|\/)__tests__\/$|\.(test|spec)\.[cm]?[jt]sx?$/,
		'tests',
	],
	[
		/^(package(-lock)?\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-[\w-]+\.yaml|bun\.lockb?|composer\.(json|lock|phar))$/,
		'build config',
	],
	[
		/^(gulp|grunt)file\.[^/]*\/?$|^[jt]sconfig[^/]*\.json$|^(Makefile|Dockerfile|(docker-)?compose\.ya?ml)$/i,
		'build config',
	],
	[new RegExp(String.raw`^(${TOOLS})[.-]([\w-]+\.)*(config|mix)(\.[\w-]+)*\.([cm]?[jt]s|json)$`), 'build config'],
	[/^(phpcs|phpunit|phpstan|phpmd|psalm)[^/]*\.(xml|neon|dist)$|^(rector\.php|browserslist)$/, 'build config'],
	[/^(AGENTS|CLAUDE|GEMINI|CONTRIBUTING|CODE_OF_CONDUCT)\.md$|^[^/]*\.code-workspace$/, 'for developers'],
];

/** For a theme at the root of its project, whose own tasks and config lie beside it. */
export const PROJECT_EXCLUSIONS: Exclusion[] = [[/^gulp\/$|^config\/config(\.[\w-]+)?\.json$/, 'build config']];

/** Whether the list leaves out a path, or a folder around it, in a theme at the root of its project. */
export const isNeverShipped = (file: string): boolean =>
	[file, ...foldersOf(file)].some((label) =>
		[...EXCLUSIONS, ...PROJECT_EXCLUSIONS].some(([pattern]) => pattern.test(label)),
	);

export const SOURCE_MAP: Exclusion = [/\.(css|[cm]?js)\.map$/, 'a source map'];
