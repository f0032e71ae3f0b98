// Whose script an error or a request came from, and which line of the theme that is.
import { splitLines } from '../../disk/diagnostic.ts';
import type { ShippedLocation, SiteFinding } from '../findings.ts';
import { type Installed, ownerOf, ownFileAt } from '../installed.ts';
import { originOfScript } from './markup.ts';
import type { ShippedText } from './shipped-text.ts';
import type { ScriptError, ScriptFrame, Tab } from './tab.ts';

/** WordPress names an inline script after its element's id. Any other has the address of its page. */
function inlineCode(tab: Tab, { url, line }: ScriptFrame): string | undefined {
	if (url.split('#')[0] === tab.page.url().split('#')[0]) return splitLines(tab.html)[line - 1];
	const id = /(?:^|\/)([^/]+-js-(?:before|after|extra))$/.exec(url)?.[1];
	const start = id
		? tab.html.search(new RegExp(`<script[^>]* id=["']${decodeURIComponent(id).replace(/\W/g, '\\$&')}["']`))
		: -1;
	return start < 0 ? undefined : splitLines(tab.html.slice(start))[line - 1];
}

/**
 * The theme's line among some frames. WordPress's own scripts, such as jQuery, only do what their caller asks. So the
 * first frame that is not one of those decides, and there is no line if that is a plugin's.
 */
export async function blamedLine(
	tab: Tab,
	frames: ScriptFrame[],
	installed: Installed,
	shipped: ShippedText,
): Promise<(ShippedLocation & Pick<SiteFinding, 'callers'>) | undefined> {
	const inTheme = ({ url, line, column }: ScriptFrame): ShippedLocation[] => {
		const file = ownFileAt(url, tab.visitor.site.url, tab.visitor.folders);
		if (!file || !ownerOf(installed, file)) return [];
		// V8 puts an error in `a().b` at the bracket, and a minifier may have brought `a()` here from another line.
		const toProperty = /^\)?\??\.(?=[\w$#])/.exec(
			splitLines(shipped.of(file))[line - 1]?.slice(column - 1, column + 3) ?? '',
		);
		return [{ file, line, column: column + (toProperty?.[0].length ?? 0) }];
	};
	for (const [index, frame] of frames.entries()) {
		const [own] = inTheme(frame);
		if (own) return { ...own, callers: frames.slice(index + 1).flatMap(inTheme) };
		if (frame.url.includes('/wp-content/')) return undefined;
		const code = inlineCode(tab, frame);
		const inline = code && (await originOfScript(tab, code, frame.column, shipped));
		if (inline) return inline;
	}
	return undefined;
}

/** What a script says when a library, or an answer, has not arrived. */
const LACKS_SOMETHING =
	/is not (defined|a function|a constructor)|properties of undefined|Failed to fetch|NetworkError/;

/** The other hosts that could explain an error: the page asked them for code or data, and the browser may not. */
export function hostsBehind({ message }: ScriptError, { requests, visitor }: Tab): string[] {
	const kind = /fetch|Network/.test(message) ? /^(Script|Fetch|XHR)$/ : /^Script$/;
	const outside = requests.filter(({ url, type }) => kind.test(type) && !url.startsWith(`${visitor.site.url}/`));
	return LACKS_SOMETHING.test(message) ? [...new Set(outside.map(({ url }) => new URL(url).host))] : [];
}
