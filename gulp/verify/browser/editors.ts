// Opens a post and each template and part in the editors, and loads each pattern and block.
import type { Browser } from 'playwright-core';
import { runVerifyPhp } from '../trial-site.ts';
import {
	type EditorState,
	goWithinEditor,
	insertBlock,
	lookAtEditor,
	ownBlockNames,
	saveBlock,
	showInEditor,
	type Trouble,
} from './in-editor.ts';
import { LAST_PROBES } from './probes.ts';
import { type Inspection, runProbes } from './run-probes.ts';
import { blamedLine } from './scripts.ts';
import type { BlockSource } from './shipped-text.ts';
import { DESKTOP, Hang, type Tab, withTab } from './tab.ts';

/** From php/editable.php. */
export interface Editable {
	patterns: { slug: string; content: string; isForPosts: boolean }[];
	templates: (BlockSource & { id: string; type: string })[];
	post: number;
	hasEditor: boolean;
}

/** What the editors have shown. */
export interface Edited {
	loaded: BlockSource[];
	/** What each of the theme's blocks saves. */
	markups: string[];
	screenshots: { label: string; jpeg: Buffer }[];
}

const PATTERNS_AT_ONCE = 10;

/** A spinner is stuck once it has outlasted this many looks in which the editor was idle and asked for nothing. */
const IDLE_LOOKS = 25;

export async function listEditable({ visitor, shipped }: Inspection): Promise<Editable> {
	const all = (await runVerifyPhp(visitor, 'editable.php')) as Editable;
	// The others are the parent theme's or a plugin's.
	return { ...all, templates: all.templates.filter((template) => shipped.fileOf(template)) };
}

/** The state of the editor once it has finished loading, or has stopped trying. */
async function settled(tab: Tab, tops: string[], isOpen: (state: EditorState) => boolean): Promise<EditorState> {
	const [start, patience] = [Date.now(), tab.visitor.timeout * 1000];
	for (let idle = 0, before = '', changed = start; ;) {
		const state = await tab.inTime(() => tab.page.evaluate(lookAtEditor, tops));
		const now = JSON.stringify([state, tab.requests.length]);
		idle = now === before && !tab.isBusy ? idle + 1 : 0;
		if (now !== before) changed = Date.now();
		before = now;
		// WebAssembly PHP answers slowly, so an editor that is getting somewhere is given longer.
		const isOverdue = Date.now() > Math.min(changed + patience, start + 5 * patience);
		const isDone = isOpen(state) && state.troubles.every(({ kind }) => kind !== 'loading');
		if (state.hasCrashed || idle >= (isDone ? 2 : IDLE_LOOKS) || isOverdue) return state;
	}
}

const SAID: Record<Trouble['kind'], [rule: 'invalid-block' | 'editor-stuck', message: string, hint?: string]> = {
	invalid: [
		'invalid-block',
		'has unexpected or invalid content, says the editor',
		'Its markup differs from what the block would save with these attributes. Copy it afresh from the editor.',
	],
	unknown: [
		'invalid-block',
		'is not registered in the editor',
		"Check its name, and that the block's editorScript loads.",
	],
	crashed: ['invalid-block', 'crashes in the editor'],
	loading: [
		'editor-stuck',
		'never finishes loading in the editor',
		'Compare its attributes, and those of the blocks around it, with a block that the editor has made.',
	],
};

const addressOf = ({ kind, slug }: BlockSource): string =>
	kind === 'content' ? 'the post editor' : `the ${kind} ${slug}`;

/** What the names of our own blocks may start with. */
const namespacesOf = ({ installed }: Inspection): string[] =>
	installed.projects.flatMap(({ release }) => [release.slug, release.textDomain]);

/** React catches a block's exception, and logs it. */
async function lastOwnError({ installed, shipped }: Inspection, tab: Tab) {
	for (const error of [...tab.logged.splice(0), ...tab.uncaught].reverse()) {
		const location = await blamedLine(tab, error.frames, installed, shipped);
		if (location) return { location, said: `: ${error.message.replace(/^Uncaught /, '')}` };
	}
	return undefined;
}

/** Adds what is wrong to the findings, and says whether the editor can go on. `sources` has one for each top block. */
async function judge(inspection: Inspection, tab: Tab, state: EditorState, sources: BlockSource[]): Promise<boolean> {
	const { findings, shipped } = inspection;
	const first = sources[0] as BlockSource;
	const isOwn = (name: string): boolean =>
		shipped.blocks().has(name) || namespacesOf(inspection).includes(name.split('/')[0] ?? '');
	const isCrash = state.hasCrashed || state.troubles.some(({ kind }) => kind === 'crashed');
	const cause = isCrash ? await lastOwnError(inspection, tab) : undefined;
	for (const { kind, name, written, within } of state.troubles) {
		// A plugin's block is the plugin's to register and to run.
		if (!isOwn(name) && (kind === 'unknown' || (kind !== 'invalid' && !name.startsWith('core/')))) continue;
		const [source, [rule, what, hint]] = [sources[within] ?? first, SAID[kind]];
		const { location = shipped.block(name, written, source), said = '' } = (kind === 'crashed' && cause) || {};
		findings.push({
			rule,
			hint,
			message: `The block "${name}" ${what}${said}`,
			address: addressOf(source),
			...location,
		});
	}
	const isOpen = !state.hasCrashed && state.shown >= 0;
	if (!isOpen) {
		const [rule, what] = state.hasCrashed
			? (['invalid-block', 'crashes'] as const)
			: (['editor-stuck', 'never finishes loading'] as const);
		const location = cause?.location ?? { file: shipped.fileOf(first) };
		findings.push({ rule, message: `The editor ${what}${cause?.said ?? ''}`, address: addressOf(first), ...location });
	}
	await runProbes(inspection, tab, LAST_PROBES);
	return isOpen;
}

const photograph = async (tab: Tab, label: string): Promise<Edited['screenshots'][number]> => ({
	label,
	jpeg: await tab.inTime(() => tab.page.screenshot({ type: 'jpeg', quality: 60 })),
});

/** The guide that greets a new user would cover the screenshot. */
const WITHOUT_GUIDES = `for (const scope of ['core/edit-post', 'core/edit-site'])
	for (const name of ['welcomeGuide', 'welcomeGuideTemplate', 'welcomeGuidePage']) window.wp?.data?.dispatch('core/preferences')?.set(scope, name, false);`;

async function loadEditor(tab: Tab, address?: string): Promise<void> {
	await tab.inTime(() => tab.load(address));
	await tab.inTime(() => tab.page.evaluate(`{${WITHOUT_GUIDES}}`));
}

async function inPostEditor(
	inspection: Inspection,
	tab: Tab,
	{ patterns }: Editable,
	edited: Edited,
	step: () => void,
): Promise<void> {
	const { page } = tab;
	const isOpen = ({ shown }: EditorState): boolean => shown > 0;
	const open = async (): Promise<boolean> => {
		await loadEditor(tab);
		return judge(inspection, tab, await settled(tab, [], isOpen), [{ kind: 'content', slug: '' }]);
	};
	/** Says whether the editor can go on. */
	const show = async (tops: string[], sources: BlockSource[]): Promise<boolean> => {
		edited.loaded.push(...sources);
		return (await judge(inspection, tab, await settled(tab, tops, isOpen), sources)) || open();
	};
	if (!(await open())) return;

	const own = [[...inspection.shipped.blocks().keys()], namespacesOf(inspection)] as [string[], string[]];
	for (const name of await tab.inTime(() => page.evaluate(ownBlockNames, own))) {
		const source: BlockSource = { kind: 'block', slug: name };
		const tops = await tab.inTime(() => page.evaluate(insertBlock, name));
		if (!(await show(tops, [source]))) return;
		const { markup, isValid, error } = await tab.inTime(() => page.evaluate(saveBlock, tops[0] ?? ''));
		edited.markups.push(markup);
		if (isValid) continue;
		const location = (await lastOwnError(inspection, tab))?.location ?? inspection.shipped.block(name, '', source);
		const what = error ? `cannot be saved: ${error}` : 'saves markup that the editor then calls invalid';
		inspection.findings.push({
			rule: 'invalid-block',
			message: `The block "${name}" ${what}`,
			address: addressOf(source),
			...location,
		});
	}
	for (let at = 0; at < patterns.length; at += PATTERNS_AT_ONCE) {
		const some = patterns.slice(at, at + PATTERNS_AT_ONCE);
		const tops = await tab.inTime(() =>
			page.evaluate(
				showInEditor,
				some.map(({ content }) => content),
			),
		);
		if (
			!(await show(
				tops,
				some.map((pattern) => ({ kind: 'pattern', slug: pattern.slug })),
			))
		)
			return;
		if (at === 0) edited.screenshots.push(await photograph(tab, 'The post editor'));
		some.forEach(step);
	}
	if (patterns.length === 0) edited.screenshots.push(await photograph(tab, 'The post editor'));
}

/** WordPress reads `p` since 6.8, and the other two before that. */
const siteEditorAt = ({ id, type }: Editable['templates'][number]): string =>
	`/wp-admin/site-editor.php?${new URLSearchParams({ p: `/${type}/${id}`, postType: type, postId: id, canvas: 'edit' }).toString()}`;

async function inSiteEditor(
	inspection: Inspection,
	tab: Tab,
	{ templates }: Editable,
	edited: Edited,
	step: () => void,
): Promise<void> {
	let isRunning = false;
	for (const template of templates) {
		const isOpen = ({ id, shown }: EditorState): boolean => id === template.id && shown >= 0;
		let state: EditorState | undefined;
		if (isRunning) {
			await tab.inTime(() => tab.page.evaluate(goWithinEditor, siteEditorAt(template)));
			state = await settled(tab, [], isOpen);
		}
		if (!state || (!state.hasCrashed && !isOpen(state))) {
			await loadEditor(tab, siteEditorAt(template));
			state = await settled(tab, [], isOpen);
		}
		isRunning = await judge(inspection, tab, isOpen(state) ? state : { ...state, shown: -1 }, [template]);
		if (template.slug === 'index') edited.screenshots.push(await photograph(tab, 'The Site Editor'));
		edited.loaded.push({ kind: template.kind, slug: template.slug });
		step();
	}
}

/** `step` is called for each pattern, template and part. */
export async function openEditors(
	inspection: Inspection,
	browser: Browser,
	editable: Editable,
	step: () => void,
): Promise<Edited> {
	const edited: Edited = { loaded: [], markups: [], screenshots: [] };
	const editors = [
		editable.hasEditor && ([`/wp-admin/post.php?post=${editable.post}&action=edit`, inPostEditor] as const),
		editable.templates.length > 0 && (['/wp-admin/site-editor.php', inSiteEditor] as const),
	];
	for (const [address, work] of editors.filter((editor) => editor !== false)) {
		await withTab(browser, [inspection.visitor, { address, isAdmin: true }, DESKTOP], (tab) =>
			work(inspection, tab, editable, edited, step).catch((error: unknown) => {
				if (!(error instanceof Hang)) throw error;
				const last = edited.loaded.at(-1);
				const message = `The editor ${error.message}${last ? `, at or after ${addressOf(last)}` : ''}`;
				inspection.findings.push({ rule: 'editor-stuck', message, address });
			}),
		);
	}
	return edited;
}
