// What an extension is, as its author sees it. `themewright/api` exports all of these.
import type { Node, Program } from 'php-parser';
import type { Diagnostic } from '../disk/diagnostic.ts';
import type { Flags, FlagType } from './flags.ts';
import type { Project } from './project.ts';

export type Severity = Diagnostic['severity'];

/** Node's Buffer, said so that these declarations do not need Node's types. */
export type Bytes = typeof globalThis extends { Buffer: { alloc(size: number): infer Buffer } } ? Buffer : Uint8Array;

/** A file as it ships. */
export interface ShippedFile {
	/** Inside the zip's top folder, with forward slashes. */
	readonly path: string;
	/** The absolute path of the file in the theme that it came from. */
	readonly source: string;
	readonly size: number;
	text(): string;
	bytes(): Bytes;
}

/** What a check or a task reports. */
export interface Finding {
	message: string;
	/** From a check, a path in the zip. From a task, a path from the project's root. */
	file?: string;
	/** Counted from 1, as is `column`. */
	line?: number;
	column?: number;
	/** The words that it is about. A check's finding in a built file is traced to the source that has them. */
	quote?: string;
	/** What to do about it. */
	hint?: string;
	/** From a check: a key of the config, such as `export.compress`, for a finding that is about that key. */
	setting?: string;
}

/** A node of php-parser's syntax tree, with what stands around it. */
export interface PhpVisit {
	readonly node: Node;
	readonly parent?: PhpVisit;
	/** The function that the node calls, in lower case, with `namespace` and `use function` taken into account. */
	readonly calls?: string;
}

/** All checks share it, so none may change it. */
export interface PhpSyntax {
	/** What the offsets in the tree count in: the file's text, with its byte-order mark if it has one. */
	readonly text: string;
	readonly tree: Program;
	/** Every node, a parent before its children. */
	readonly visits: readonly PhpVisit[];
}

/** A file as a check sees it. */
export interface CheckedFile extends ShippedFile {
	/** Themewright wrote it. */
	readonly isBuilt: boolean;
	/** It is an installed package, or a library in a vendor folder. */
	readonly isThirdParty: boolean;
	/** `text()` with spaces in place of the comments of PHP and Twig, and the block comments of CSS and JavaScript. */
	code(): string;
	/** There is none for a file that is not PHP, or that does not parse. */
	php(): PhpSyntax | undefined;
}

/** The names that the files have, and the kind of theme. */
export interface ReleaseInfo {
	readonly name: string;
	readonly slug: string;
	readonly textDomain: string;
	/** The folder of the parent, for a child theme. */
	readonly parent: string | undefined;
	readonly isBlockTheme: boolean;
}

export interface FileContext {
	readonly file: CheckedFile;
	readonly release: ReleaseInfo;
	/** The finding is about this file unless it names another. */
	readonly report: (finding: Finding) => void;
}

export interface CheckContext<Result = unknown> {
	readonly project: Project;
	readonly release: ReleaseInfo;
	readonly files: readonly CheckedFile[];
	/** A field of the header, such as "Version". */
	readonly header: (field: string) => string | undefined;
	/** What `eachFile` returned, by path. */
	readonly results: ReadonlyMap<string, Result>;
	readonly report: (finding: Finding) => void;
}

/** What a name in `check.rules` stands for. */
export interface Rule {
	description?: string;
	/** Default: "warning". */
	severity?: Severity;
	/** For each finding that has no hint of its own. */
	hint?: string;
	/** Under another `check.profile` it is off, unless `check.rules` switches it on. */
	profile?: Project['config']['check']['profile'];
	/** In a project of the other kind it is off, unless `check.rules` switches it on. */
	kind?: Project['kind'];
	/** Makes a warning a note, unless `check.edition` is at least this one and `check.profile` is this one. */
	warnsUnder?: { edition?: number; profile?: Rule['profile'] };
	/** Drops a finding in a built file whose `quote` is in none of the sources, since that came with an npm package. */
	ownCodeOnly?: boolean;
}

/** A rule about the files as they ship. It has `run`, `eachFile` or both. */
export interface Check<Result = unknown> extends Rule {
	/** With "build" it sees the same files before they are renamed and cut, and also runs under `watch` and `dev`. */
	stage?: 'release' | 'build';
	/** The files that `eachFile` is called for. Default: all. */
	filter?(file: CheckedFile, project: Project): boolean;
	/** Its findings and its result, which must be JSON, are cached until the file or the extension changes. */
	eachFile?(context: FileContext): Result | void | Promise<Result | void>;
	/** Called once, after `eachFile`. */
	run?(context: CheckContext<Result>): unknown;
}

/** The best-known part of Playwright's `Page`. For all of it, take a `ProbeContext<import('playwright-core').Page>`. */
export interface BrowserPage {
	url(): string;
	title(): Promise<string>;
	content(): Promise<string>;
	evaluate<Result>(work: string | (() => Result | Promise<Result>)): Promise<Result>;
	locator(selector: string): { count(): Promise<number>; click(): Promise<void>; allInnerTexts(): Promise<string[]> };
}

export interface ProbeFinding extends Finding {
	/** A CSS selector for the element that it is about. The finding is traced to the line that printed the element. */
	selector?: string;
	/** With `selector`: it is traced to the theme's CSS that gives the element one of these properties, if any does. */
	properties?: readonly string[];
}

export interface ProbeContext<Page = BrowserPage> {
	readonly project: Project;
	/** Playwright's page. It has loaded. */
	readonly page: Page;
	readonly url: string;
	/** Of the window, in pixels. */
	readonly width: number;
	readonly report: (finding: ProbeFinding) => void;
}

/** A rule about a page in a browser. `verify` runs it on each page, at a phone's and at a desktop's width. */
export interface Probe extends Rule {
	run(context: ProbeContext): unknown;
}

/** The gzipped bytes of the theme's files that a page has asked for. */
export interface PageWeight {
	js: number;
	css: number;
	total: number;
}

export interface TrialTab<Page = BrowserPage> {
	/** Playwright's page. It is blank until `load` is called, and may have shown earlier pages of its site at this width. */
	readonly page: Page;
	/** Loads the page, and gives its HTTP status. */
	readonly load: () => Promise<number>;
	/** Waits until no request is under way. */
	readonly quiet: () => Promise<void>;
	readonly weight: () => PageWeight;
}

/** A fresh WordPress with one zip installed and active. */
export interface TrialSite {
	readonly url: string;
	readonly name: string;
	readonly slug: string;
	readonly version: string | undefined;
	/** As WordPress has unpacked them. */
	readonly files: readonly Omit<ShippedFile, 'source'>[];
	/** Gives `work` a window of this width, for one of the trial's pages. */
	readonly open: <Page, Result>(
		page: TrialPage,
		width: number,
		work: (tab: TrialTab<Page>) => Promise<Result>,
	) => Promise<Result>;
}

export interface TrialPage {
	/** A path on the site. */
	readonly address: string;
	/** The address, and what is special about the visit, as in "/ (right to left)". */
	readonly label: string;
}

/** Sites with the same content, and a browser. */
export interface Trial {
	/** The release's site first, then one for each of the other zips. */
	readonly sites: readonly TrialSite[];
	/** The pages that visitors see, on any of the sites. */
	readonly pages: readonly TrialPage[];
	/** A phone's and a desktop's. */
	readonly widths: readonly number[];
	/** Such as "WordPress 7.1, PHP 8.2 and Chromium 140". */
	readonly versions: string;
	/** Shows the progress of some steps. */
	readonly progress: (label: string, total: number) => { step: () => void; end: () => void };
}

/** A release that is in dist/. Its paths are absolute. */
export interface BundledRelease {
	readonly kind: Project['kind'];
	readonly name: string;
	readonly slug: string;
	readonly version: string | undefined;
	/** There is none where `export.compress` is false. */
	readonly zip: string | undefined;
	readonly folder: string;
	readonly files: readonly ShippedFile[];
	/** The releases of the projects that this one takes in. */
	readonly projects: readonly BundledRelease[];
}

export interface TaskContext {
	readonly project: Project;
	/** Themewright's flags, and the task's own. */
	readonly flags: Readonly<Flags> & Readonly<Record<string, unknown>>;
	/** Bundles, unless this run has already. With `prod`, it is a production bundle whatever the command line says. */
	readonly release: (options?: { prod?: boolean }) => Promise<BundledRelease>;
	/**
	 * Builds and checks the release, leaves dist/ alone, and installs it for as long as `work` lasts. Each zip that `others`
	 * gives for the release's slug gets a site too.
	 */
	readonly trial: <Result>(
		others: (slug: string) => readonly string[] | Promise<readonly string[]>,
		work: (trial: Trial) => Promise<Result>,
	) => Promise<Result>;
	/** Shows the progress of some steps. */
	readonly progress: Trial['progress'];
	/** The severity is "warning" unless it is given. An error fails the task. */
	readonly report: (finding: Finding & { severity?: Severity }) => void;
}

export interface ExtensionTask {
	description?: string;
	/** The tasks of Themewright that this one always comes before or after, such as "build". */
	before?: string | readonly string[];
	after?: string | readonly string[];
	/** Globs from the project's root. Under `watch` and `dev`, a change to such a file runs the task again. */
	watch?: string | readonly string[];
	flags?: Readonly<Record<string, FlagType>>;
	run(context: TaskContext): unknown;
}

interface ReleaseContext {
	readonly project: Project;
	readonly release: Pick<ReleaseInfo, 'name' | 'slug' | 'textDomain'>;
	/** A field of the header as it ships, such as "Version". */
	readonly header: (field: string) => string | undefined;
}

export interface EditContext extends ReleaseContext {
	/** The files as they would ship, before this extension's edits. */
	readonly files: readonly ShippedFile[];
	/** The path in the zip of the file with the header. */
	readonly headerFile: string;
	/** Adds a file to the release, or replaces one. The sources do not change. */
	readonly write: (path: string, contents: string | Bytes) => void;
	readonly setHeader: (field: string, value: string) => void;
}

export interface BesideContext extends ReleaseContext {
	/** The bytes of the zip. */
	readonly zip: () => Bytes;
	/** Puts a file of this name in dist/. It appears with the zip, and goes when a later bundle no longer writes it. */
	readonly write: (name: string, contents: string | Bytes) => void;
}

export interface Extension {
	name: string;
	/** By the name that `check.rules` knows each under. */
	checks?: Readonly<Record<string, Check>>;
	probes?: Readonly<Record<string, Probe>>;
	/** By the name that the command line knows each under. */
	tasks?: Readonly<Record<string, ExtensionTask>>;
	/** Changes the files that ship, after they are renamed and before they are checked. */
	editRelease?(context: EditContext): unknown;
	/** Writes more files for a zip that `bundle --prod` has made. */
	besideZip?(context: BesideContext): unknown;
}
