import type { Flags } from '../config/flags.ts';
import { UserError } from '../disk/diagnostic.ts';

export type Starter = { kind: 'classic' | 'block' } | { kind: 'child'; parent: string };

const FOLDER_NAME = /^[\p{L}\p{N}_]([\p{L}\p{N}_. -]*[\p{L}\p{N}_])?$/u;

/** The starter that `--starter` or `--child` asks for. `theme` is the one that the folder has already, if any. */
export function chooseStarter({ starter, child }: Pick<Flags, 'starter' | 'child'>, theme?: string): Starter {
	if (theme && (starter ?? child))
		throw new UserError({
			file: theme,
			message: `There is a theme here already, and --${child ? 'child' : 'starter'} makes a new one.`,
			hint: 'Name an empty folder, as in: themewright init my-theme',
		});
	if (starter && child)
		throw new UserError({
			message: '--starter and --child cannot be used together.',
			hint: 'A child is a block theme or a classic one as its parent is, so --child is enough.',
		});
	if (child) {
		if (FOLDER_NAME.test(child)) return { kind: 'child', parent: child };
		throw new UserError({
			message: `--child takes the name of the parent's folder, but got "${child}".`,
			hint: 'Give it without a path, as in: --child twentytwentyfive',
		});
	}
	const kind = starter ?? 'classic';
	if (kind === 'classic' || kind === 'block') return { kind };
	throw new UserError({ message: `There is no starter "${kind}".`, hint: 'The starters are classic and block.' });
}

/** WordPress refuses a theme that is its own parent. */
export function refuseOwnParent(starter: Starter, slug: string): void {
	if (starter.kind !== 'child' || starter.parent.toLowerCase() !== slug.toLowerCase()) return;
	throw new UserError({
		message: `The child would have the folder of its parent, "${starter.parent}".`,
		hint: 'Choose another --name or --slug.',
	});
}
