// These functions run in the page of a block editor, one at a time, so each has to be whole by itself.
interface Block {
	clientId: string;
	name: string;
	isValid: boolean;
	attributes: Record<string, unknown>;
	originalContent?: string;
	innerBlocks: Block[];
}

interface BlockType {
	name: string;
	parent?: string[];
	ancestor?: string[];
	example?: object;
}

/** The parts of the stores `core/editor` and `core/block-editor` that are used. */
interface Stores {
	getCurrentPostId(): string | number | null;
	getClientIdsWithDescendants(): string[];
	getBlock(id: string): Block | null;
	getBlockParents(id: string): string[];
	resetBlocks(blocks: Block[]): unknown;
	selectBlock(id: string): unknown;
}

declare const wp: {
	data: { select(store: string): Stores | undefined; dispatch(store: string): Stores };
	blocks: {
		parse(markup: string): Block[];
		serialize(blocks: Block | Block[]): string;
		createBlock(name: string, attributes?: object, inner?: Block[]): Block;
		getBlockFromExample(name: string, example: object): Block;
		getBlockTypes(): BlockType[];
	};
};

export interface Trouble {
	kind: 'invalid' | 'unknown' | 'crashed' | 'loading';
	name: string;
	/** Its attributes and markup. */
	written: string;
	/** The position of the block at the top that holds it. */
	within: number;
}

export interface EditorState {
	/** The post or template that is open. */
	id: string;
	/** How many blocks the canvas shows. It is -1 until there is a canvas. */
	shown: number;
	hasCrashed: boolean;
	troubles: Trouble[];
}

/** It first lets the editor finish the work that it has in hand. `tops` are the ids that `showInEditor` gave. */
export async function lookAtEditor(tops: string[]): Promise<EditorState> {
	await new Promise((resolve) => setTimeout(() => requestIdleCallback(resolve, { timeout: 2000 }), 80));
	const frame = document.querySelector<HTMLIFrameElement>('iframe[name=editor-canvas]');
	const canvas = (frame ? frame.contentDocument : document)?.querySelector('.is-root-container');
	const hasCrashed = Boolean(document.querySelector('.editor-error-boundary, .edit-site-error-boundary'));
	const store = typeof wp === 'undefined' ? undefined : wp.data?.select('core/block-editor');
	if (!store || !canvas) return { id: '', shown: -1, hasCrashed, troubles: [] };

	const marked = (selector: string): (string | undefined)[] =>
		[...canvas.querySelectorAll(selector)]
			// A preview has an editor of its own, whose blocks are not in this store.
			.map((mark) => mark.closest<HTMLElement>('[data-block]')?.dataset.block);
	const [crashed, loading] = [marked('.block-editor-block-list__block-crash-warning'), marked('.components-spinner')];
	const troubles = store.getClientIdsWithDescendants().flatMap((id): Trouble[] => {
		const block = store.getBlock(id);
		const isUnknown = block?.name === 'core/missing';
		const kinds = {
			crashed: crashed.includes(id),
			invalid: !block?.isValid,
			unknown: isUnknown,
			loading: loading.includes(id),
		};
		const kind = Object.entries(kinds).find(([, holds]) => holds)?.[0] as Trouble['kind'] | undefined;
		if (!block || !kind) return [];
		const comment = /^<!--[^]*?-->/.exec(wp.blocks.serialize({ ...block, innerBlocks: [] }))?.[0] ?? '';
		const name = isUnknown ? String(block.attributes.originalName) : block.name;
		const within = tops.indexOf(store.getBlockParents(id)[0] ?? id);
		return [{ kind, name, within, written: comment + (block.originalContent ?? '') }];
	});
	const id = String(wp.data.select('core/editor')?.getCurrentPostId() ?? '');
	return { id, shown: canvas.querySelectorAll('[data-block]').length, hasCrashed, troubles };
}

/** Puts each piece of markup in a group of its own, in place of the post's content, and gives the groups' ids. */
export function showInEditor(markups: string[]): string[] {
	const groups = markups.map((markup) => wp.blocks.createBlock('core/group', {}, wp.blocks.parse(markup)));
	wp.data.dispatch('core/block-editor').resetBlocks(groups);
	return groups.map(({ clientId }) => clientId);
}

/** The theme's blocks that can stand alone. A block whose parent must be another is loaded with that one. */
export function ownBlockNames([names, prefixes]: [string[], string[]]): string[] {
	return wp.blocks
		.getBlockTypes()
		.filter(({ name }) => names.includes(name) || prefixes.includes(name.split('/')[0] ?? ''))
		.filter(({ parent, ancestor }) => !parent?.length && !ancestor?.length)
		.map(({ name }) => name);
}

/** Inserts and selects a block, as the inserter does, and gives its id. */
export function insertBlock(name: string): string[] {
	const { example } = wp.blocks.getBlockTypes().find((type) => type.name === name) ?? {};
	const block = example ? wp.blocks.getBlockFromExample(name, example) : wp.blocks.createBlock(name);
	wp.data.dispatch('core/block-editor').resetBlocks([block]);
	wp.data.dispatch('core/block-editor').selectBlock(block.clientId);
	return [block.clientId];
}

/** What saving the block would write, and whether the editor would take that back. */
export function saveBlock(id: string): { markup: string; isValid: boolean; error?: string } {
	const block = wp.data.select('core/block-editor')?.getBlock(id);
	// The editor swallows an exception in save(), and stores an empty block.
	const { getSaveContent } = wp.blocks as unknown as { getSaveContent: (name: string, ...rest: unknown[]) => string };
	try {
		if (block) getSaveContent(block.name, block.attributes, block.innerBlocks);
	} catch (error) {
		console.error(error);
		return { markup: '', isValid: false, error: String(error) };
	}
	const markup = block ? wp.blocks.serialize(block) : '';
	const isValid = (one: Block): boolean => one.isValid && one.innerBlocks.every(isValid);
	return { markup, isValid: wp.blocks.parse(markup).every(isValid) };
}

/** Goes to an address as the Site Editor's own links do, which spares loading the editor again. */
export function goWithinEditor(address: string): void {
	history.pushState({ ...(history.state as object), key: address }, '', address);
	dispatchEvent(new PopStateEvent('popstate', { state: history.state as unknown }));
}
