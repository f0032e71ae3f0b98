// The twin under the name that WordPress looks for by itself.
import type { Root } from 'postcss';
import { relativePath } from '../../../disk/paths.ts';
import type { Variant } from '../../entries/variants.ts';
import type { Sheet } from '../sheet.ts';
import { coreUseOf } from './core-sheets.ts';

/** The file x.min-rtl.css for x.min.css, and how it is loaded, if WordPress looks for it. */
export function coreTwinOf(sheet: Sheet, variant: Variant): { variant: Variant; isAdded: boolean } | undefined {
	const { suffix } = variant;
	// A twin that is written by hand goes by the name of its sheet.
	const stem = variant.stem.replace(/-rtl$/, '');
	const use =
		suffix && coreUseOf(sheet.coreSheets, relativePath(sheet.run.project.paths.theme, `${stem}${suffix}.css`));
	return use ? { variant: { ...variant, stem, suffix: `${suffix}-rtl` }, isAdded: use === 'added' } : undefined;
}

/** The rules that take back what a sheet sets on one side. */
export function undoSides(root: Root): Root {
	const undo = root.clone();
	undo.walk((node) => {
		const isSided = node.type === 'decl' && /^(?!--).*\b(left|right)\b/i.test(node.prop);
		const isGroup = node.type === 'atrule' && node.nodes && /^(media|supports|container|layer|scope)$/i.test(node.name);
		if (isSided) node.value = 'revert';
		else if (node.type !== 'rule' && !isGroup) node.remove();
	});
	undo.walkRules((rule) => void (rule.nodes.length === 0 && rule.remove()));
	return undo;
}

/** A twin that is loaded on top of its sheet. Without `undo`, a margin on the left would become one on both sides. */
export function onTop(twin: Root, undo: Root): Root {
	const whole = twin.clone();
	const first = whole.nodes.find((node) => node.type === 'rule' || (node.type === 'atrule' && node.nodes));
	first?.before(undo.clone().nodes);
	return whole;
}
