// Takes the errors that pages post, and shows those that are the theme's. All in a report is untrusted.
import type { IncomingMessage } from 'node:http';
import type { Project } from '../../config/project.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { isObject } from '../../disk/json.ts';
import { printable } from '../../disk/terminal.ts';
import { type ErrorReport, REPORT_LIMITS } from './page-state.ts';
import { type Pages, shownErrors } from './pages.ts';
import { ScriptSources } from './script-sources.ts';

const MOST_REPORTS_A_SECOND = 100;
/** Both count from one reload to the next. */
const MOST_FINDINGS = 20;
const MOST_PAGES = 100;

const isFrame = (frame: unknown): frame is ErrorReport['frames'][number] =>
	Array.isArray(frame) &&
	typeof frame[0] === 'string' &&
	[frame[1], frame[2]].every((number) => Number.isSafeInteger(number) && number >= 0);

/** One line, which can neither steer a terminal nor turn its text around. */
const plainLine = (text: string): string =>
	printable(text.slice(0, REPORT_LIMITS.message).replace(/\s+/g, ' ')).replace(/\p{Bidi_Control}/gu, '\ufffd');

function parseReport(text: string): ErrorReport | undefined {
	const given: unknown = JSON.parse(text);
	const { page, revision, message, frames } = isObject(given) ? given : ({} as Record<string, unknown>);
	if (typeof page !== 'string' || !/^\/\S*$/.test(page) || typeof message !== 'string') return undefined;
	if (typeof revision !== 'number' || !Array.isArray(frames) || !frames.every(isFrame)) return undefined;
	return { page, revision, message: plainLine(message), frames: frames.slice(0, REPORT_LIMITS.frames) };
}

export class ScriptErrors {
	readonly #root: string;
	readonly #pages: Pages;
	readonly #sources: ScriptSources;
	readonly #show: (diagnostics: Diagnostic[]) => void;
	#second = { start: 0, reports: 0 };
	/** What has been found since a reload, by its position. A repeat may have other words, such as a counter. */
	#since = { reload: 0, found: new Map<string, Diagnostic>(), pages: new Set<string>() };

	constructor(
		{ paths, projects = [] }: Pick<Project, 'paths'> & Partial<Project>,
		site: URL,
		pages: Pages,
		show: (diagnostics: Diagnostic[]) => void,
	) {
		this.#root = paths.root;
		this.#pages = pages;
		this.#sources = new ScriptSources([paths, ...projects.map((one) => one.paths)], site);
		this.#show = show;
	}

	/** Told of each page that is served, since an error may be in a script that is written in it. */
	served(address: string, html: string): void {
		this.#sources.served(address, html);
	}

	/** Takes a report, and gives the HTTP status to answer with. */
	async receive(request: IncomingMessage): Promise<number> {
		if (Date.now() - this.#second.start > 1000) this.#second = { start: Date.now(), reports: 0 };
		if (++this.#second.reports > MOST_REPORTS_A_SECOND) return 429;
		// Node reads no more than this header says.
		if (!(Number(request.headers['content-length']) <= REPORT_LIMITS.bytes)) return 413;
		try {
			const report = parseReport(Buffer.concat(await request.toArray()).toString());
			if (report) await this.#takeIn(report, request.headers.authorization);
			return report ? 204 : 400;
		} catch {
			return 400;
		}
	}

	async #takeIn({ page, revision, message, frames }: ErrorReport, authorization?: string): Promise<void> {
		const { reload } = this.#pages.state;
		// An editor is not reloaded, and goes on with the scripts that it has. A new map would misplace their errors.
		const location = await this.#sources.blame(frames, revision < reload ? revision : Infinity, authorization);
		if (!location || reload !== this.#pages.state.reload) return;
		if (this.#since.reload !== reload) this.#since = { reload, found: new Map(), pages: new Set() };
		const { found, pages } = this.#since;
		const key = [location.file, location.line, location.column].join();
		const error: Diagnostic = found.get(key) ?? { severity: 'error', message, ...location };
		if (!found.has(key)) {
			if (found.size >= MOST_FINDINGS) return;
			found.set(key, error);
			this.#show([error]);
		}
		if (pages.size < MOST_PAGES) pages.add(page);
		if (pages.has(page)) this.#pages.show(page, shownErrors([error], this.#root));
	}
}
