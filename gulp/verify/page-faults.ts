// What is wrong with an answer as a whole.
import { nearestFrame, type Trace } from '../site/trace.ts';
import { type Fault, type Installed, placeOf } from './fault.ts';
import type { Page } from './visit.ts';

/**
 * A template may answer with JSON or a fragment, so only a document that was begun has to be ended. HTML may do without
 * its closing tags, so a page is also whole once wp_footer() has run to its end.
 */
function isCutShort({ type, body }: Page, traces: Trace[]): boolean {
	if (traces.some(({ kind }) => kind === 'footer')) return false;
	const root = /html|xml/.test(type) && /<(html|rss|feed)[\s>]/i.exec(body.slice(0, 4096))?.[1];
	return Boolean(root) && !body.toLowerCase().includes(`</${root}>`.toLowerCase());
}

function problemOf(page: Page, traces: Trace[]): Pick<Fault, 'severity' | 'message' | 'hint'> | undefined {
	const { failure, status, body, visit, url } = page;
	if (failure) return { severity: 'error', message: `The page ${failure}` };
	if (status >= 500) {
		const said = /class="wp-die-message">([^]*?)<\/(div|p)>/.exec(body)?.[1]?.replace(/<[^>]*>/g, '');
		return { severity: 'error', message: `The page answers with HTTP ${status}${said ? `: ${said}` : ''}` };
	}
	if (status >= 300 && status < 400)
		return { severity: 'note', message: 'Not checked: the page redirects to another site' };
	if (isCutShort(page, traces)) {
		const hint = 'This is the last line that wrote to it. Look for an exit after it, or a missing get_footer().';
		return { severity: 'error', message: 'The page is cut short', hint };
	}
	if (body.trim() === '' && !visit.setting) return { severity: 'error', message: 'The page is empty' };
	if (url.pathname.endsWith('/wp-login.php') && url.pathname !== visit.address) {
		return { severity: 'note', message: 'Not checked: the page asks for a login' };
	}
	if (status >= 400 && visit.setting) {
		const hint = 'A fresh site has only sample content. Add your own with dev.wordpress.setup.';
		return { severity: 'warning', message: `This address of verify.urls answers with HTTP ${status}`, hint };
	}
	return undefined;
}

export function pageFaults(page: Page, traces: Trace[], theme: Installed): Fault[] {
	const own = traces.filter(({ address }) => address === page.label);
	const problem = problemOf(page, own);
	// A fatal error says more than the broken page that it leaves.
	if (!problem || own.some(({ kind }) => kind === 'fatal')) return [];
	const frames = ['died', 'end'].flatMap((wanted) => own.find(({ kind }) => kind === wanted)?.frames ?? []);
	const place = problem.severity === 'error' ? placeOf(nearestFrame(frames, theme.folder), theme) : {};
	return [{ ...problem, ...place, address: page.label, setting: place.path ? undefined : page.visit.setting }];
}
