// Tracks the pages that are open through the proxy, and works out what each rebuild means for them.
import { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { isDeepStrictEqual } from 'node:util';
import { homeOf } from '../../config/projects.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { isWithin, relativePath } from '../../disk/paths.ts';
import { distinctDiagnostics, frameOf, locationOf } from '../../disk/show-diagnostics.ts';
import { ownersOf } from '../../pipelines/entries/sources.ts';
import type { Update } from '../watch/rebuilder.ts';
import {
	firstState,
	IN_A_PLUGIN,
	nextState,
	pageKey,
	type PageState,
	type PageUpdate,
	type ShownError,
} from './page-state.ts';

const TEMPLATE = /\.(php|inc|html|twig)$|[\\/]theme\.json$/i;
const CODE = /\.(m?js|json|mo)$/i;
const MEDIA = /\.(avif|gif|ico|jpe?g|png|svg|webp|woff2?|[ot]tf|mp4|webm)$/i;
/** These files hold the version of a block's styles, so they change along with a stylesheet. */
const WITH_STYLES = /[\\/](block\.json|blocks-manifest\.php)$/;
const STYLESHEET = /\.css$/i;
const MOST_ERRORS_SHOWN = 20;

export const shownErrors = (diagnostics: Diagnostic[], root: string): ShownError[] =>
	distinctDiagnostics(diagnostics)
		.slice(0, MOST_ERRORS_SHOWN)
		.map((error) => ({
			location: locationOf(error, root),
			message: error.message,
			frame: frameOf(error) ?? '',
			hint: error.hint ?? '',
			isWarning: error.severity !== 'error',
		}));

/** What open pages must do about a rebuild. */
export function pageUpdate({ project, sources, outputs, errors }: Update): PageUpdate {
	const { paths, pipelines } = project;
	// A source reaches a page only through its outputs, unless it is in an output folder. Any other file is served as it
	// is.
	const isOnlySource = (file: string): boolean =>
		!TEMPLATE.test(file) &&
		ownersOf(project, file).some(({ src }) => !pipelines.some(({ dest }) => isWithin(src, dest)));
	const direct = sources.filter((file) => isWithin(paths.theme, file) && !isOnlySource(file));
	// An .asset.php changes only along with its script or its sheet.
	const served = [...direct, ...outputs.filter((file) => !file.endsWith('.asset.php'))];
	const styles = served.filter((file) => STYLESHEET.test(file));
	const isStyleSource = (file: string): boolean =>
		/\.(p?css|s[ac]ss|less|styl)$/i.test(file) ||
		(!MEDIA.test(file) && ownersOf(project, file).some(({ type }) => type === 'styles'));
	// A font or image that was copied for a stylesheet needs no reload, since the new stylesheet loads it.
	const isStyleChange = styles.length > 0 && sources.every(isStyleSource);
	const needsReload = (file: string): boolean =>
		WITH_STYLES.test(file) || MEDIA.test(file) ? !isStyleChange : TEMPLATE.test(file) || CODE.test(file);
	return {
		reload: served.some(needsReload),
		styles: styles.map((file) => (project.kind === 'plugin' ? IN_A_PLUGIN : '') + relativePath(paths.theme, file)),
		errors: shownErrors(errors, homeOf(project)),
	};
}

const MOST_RAISED = 50;
/** Long enough for PHP's errors from a request to have been read. */
const SETTLE_MS = 600;

/** Whether a request is for a page of its own. The Customizer's preview is part of the Customizer. */
export const isPageRequest = ({ headers, url = '' }: IncomingMessage): boolean =>
	Boolean(headers.accept?.includes('text/html')) && !/[?&]customize_messenger_channel=/.test(url);

/** What is known about the pages that go through the proxy, and what they are to be told. */
export class Pages extends EventEmitter<{ state: [PageState]; fixed: [page: string] }> {
	state = firstState();
	/** The URL paths of the theme files that pages have requested. */
	readonly themeFiles = new Set<string>();
	readonly #broken = new Set<string>();

	update(update: PageUpdate): void {
		this.#set(nextState(this.state, update));
	}

	/** Tags a request with the page that it is for. php/trace.php returns the tag with each error. */
	tag(request: IncomingMessage, response: ServerResponse): void {
		const { headers, url = '' } = request;
		const own = URL.parse(`http://localhost${url}`);
		if (own?.pathname.includes('/themes/') && !own.pathname.includes('/wp-json/')) this.themeFiles.add(own.pathname);
		const address = isPageRequest(request) ? own : URL.parse(headers.referer ?? '');
		if (!address) return;
		const page = pageKey(address);
		headers['x-themewright-page'] = `${this.state.reload} ${page}`;
		if (address !== own) return;
		if (this.state.raised[page]) this.#setRaised(page, []);
		if (this.#broken.has(page)) response.once('finish', () => this.#seeIfFixed(page, this.state.reload));
	}

	/** Shows PHP's errors on the tagged page, unless the theme has changed since that request. */
	raise(tag: string, raised: ShownError[]): void {
		const [reload, page = ''] = tag.split(' ');
		if (Number(reload) !== this.state.reload) return;
		if (raised.some(({ isWarning }) => !isWarning)) this.#broken.add(page);
		this.show(page, raised);
	}

	/** Adds errors to a page's overlay, until that page is loaded again. */
	show(page: string, raised: ShownError[]): void {
		const known = this.state.raised[page] ?? [];
		const news = raised.filter((one) => !known.some((other) => isDeepStrictEqual(one, other)));
		// A fatal error comes last, so the last are kept.
		if (news.length > 0) this.#setRaised(page, [...known, ...news].slice(-MOST_RAISED));
	}

	#seeIfFixed(page: string, reload: number): void {
		setTimeout(() => {
			const isGood =
				reload === this.state.reload && (this.state.raised[page] ?? []).every(({ isWarning }) => isWarning);
			if (isGood && this.#broken.delete(page)) this.emit('fixed', page);
		}, SETTLE_MS).unref();
	}

	#setRaised(page: string, raised: ShownError[]): void {
		this.#set({ ...this.state, raised: { ...this.state.raised, [page]: raised } });
	}

	#set(state: PageState): void {
		this.state = state;
		this.emit('state', state);
	}
}
