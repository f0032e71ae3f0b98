// Which line of the theme gives an element a CSS property. The browser says which declaration won, as in its inspector.
import { positionAt } from '../../disk/diagnostic.ts';
import type { ShippedLocation } from '../findings.ts';
import { ownFileAt } from '../installed.ts';
import type { ShippedText } from './shipped-text.ts';
import type { Tab } from './tab.ts';

interface Range {
	startLine: number;
	startColumn: number;
	endLine: number;
	endColumn: number;
}

interface Declaration {
	name: string;
	value: string;
	important?: boolean;
	disabled?: boolean;
	parsedOk?: boolean;
	range?: Range;
}

interface Style {
	styleSheetId?: string;
	range?: Range;
	cssProperties: Declaration[];
}

/** What applies to one element, weakest first. */
interface Cascade {
	inlineStyle?: Style;
	matchedCSSRules?: { rule: { style: Style; selectorList: { text: string } } }[];
}

interface Winner extends Declaration {
	style: Style;
	/** There is none for a `style` attribute. */
	selector?: string;
}

/** The text's colour is inherited, and the background shows through. */
const comesFromAround = (property: string): boolean => /^(color|background)/.test(property);

function winnerOf({ matchedCSSRules = [], inlineStyle }: Cascade, property: string): Winner | undefined {
	const styles = [
		...matchedCSSRules.map(({ rule }) => ({ style: rule.style, selector: rule.selectorList.text })),
		...(inlineStyle ? [{ style: inlineStyle }] : []),
	];
	const declared = styles.flatMap((one) =>
		one.style.cssProperties
			.filter(({ name, range, disabled, parsedOk }) => name === property && range && !disabled && parsedOk !== false)
			.map((declaration) => ({ ...declaration, ...one })),
	);
	const winner = declared.findLast(({ important }) => important) ?? declared.at(-1);
	return winner && !/^(inherit|currentcolor|transparent|none|unset|auto)\b/i.test(winner.value) ? winner : undefined;
}

const sheetAddresses = new WeakMap<Tab, Map<string, string>>();

async function inspect(tab: Tab, selector: string): Promise<Cascade[]> {
	const { devTools } = tab;
	if (!sheetAddresses.has(tab)) {
		const addresses = new Map<string, string>();
		sheetAddresses.set(tab, addresses);
		devTools.on('CSS.styleSheetAdded', ({ header }) => addresses.set(header.styleSheetId, header.sourceURL));
		await devTools.send('DOM.enable');
		await devTools.send('CSS.enable');
	}
	const { root } = await devTools.send('DOM.getDocument', { depth: 0 });
	const { nodeId } = await devTools.send('DOM.querySelector', { nodeId: root.nodeId, selector });
	if (!nodeId) return [];
	const matched = await devTools.send('CSS.getMatchedStylesForNode', { nodeId });
	return [matched, ...(matched.inherited ?? [])];
}

/** WordPress prints theme.json's styles itself, so there the value is looked for, or the preset that it names. */
function inThemeJson({ value, selector = '' }: Winner, shipped: ShippedText): ShippedLocation | undefined {
	// A class such as has-accent-color is a choice that the markup makes.
	if (selector.includes('.has-')) return undefined;
	const preset = /--wp--preset--[a-z-]+?--([\w-]+)/.exec(value)?.[1];
	const texts = preset ? [`"slug": "${preset}"`, `"slug":"${preset}"`] : [`"${value}"`];
	const [found] = texts.flatMap((text) => shipped.find(text, shipped.inThemes('theme.json')));
	return found && { file: found.file, line: found.line };
}

/** There is none where the property comes from the markup, from WordPress or from a plugin. */
export async function originOfStyle(
	tab: Tab,
	selector: string,
	properties: readonly string[],
	shipped: ShippedText,
): Promise<ShippedLocation | undefined> {
	const [winner] = (await inspect(tab, selector)).flatMap((cascade, depth) =>
		properties.flatMap((property) =>
			depth === 0 || comesFromAround(property) ? (winnerOf(cascade, property) ?? []) : [],
		),
	);
	const { styleSheetId, range: block } = winner?.style ?? {};
	if (!winner?.selector || !winner.range || !styleSheetId || !block) return undefined;

	const { text } = await tab.devTools.send('CSS.getStyleSheetText', { styleSheetId });
	const lines = text.split('\n');
	const offsetOf = (line: number, column: number): number =>
		lines.slice(0, line).join('\n').length + Math.sign(line) + column;
	const start = offsetOf(winner.range.startLine, winner.range.startColumn);
	// WordPress puts a small stylesheet inline, so the rule is looked for by its text, from its selector on.
	const opening = offsetOf(block.startLine, block.startColumn) - 1;
	const from = Math.max(...['{', '}', '\n'].map((sign) => text.lastIndexOf(sign, opening - 1))) + 1;
	const rule = text.slice(from, offsetOf(winner.range.endLine, winner.range.endColumn));
	const linked = ownFileAt(sheetAddresses.get(tab)?.get(styleSheetId) ?? '', tab.visitor.site.url, tab.visitor.folders);
	const found = [[linked ?? ''], shipped.names(/\.css$/), shipped.names(/\.(php|html)$/)]
		.map((files) => shipped.find(rule, files))
		.find(({ length }) => length > 0)
		?.sort((a, b) => Math.abs(a.offset - from) - Math.abs(b.offset - from))[0];
	if (!found) return inThemeJson(winner, shipped);
	return { file: found.file, ...positionAt(shipped.of(found.file), found.offset + start - from) };
}
