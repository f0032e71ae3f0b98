// One window of the browser, and the record of its page's errors and requests.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import type { Browser, CDPSession, Page, Request, Response } from 'playwright-core';
import type { PageWeight } from '../../config/extension-types.ts';
import { isCompressed } from '../../disk/limits.ts';
import { isFile, statOf } from '../../disk/paths.ts';
import { contentFolder } from '../../site/site-files.ts';
import { ownFileAt } from '../installed.ts';
import { headerFor, labelOf, type Visit, type Visitor } from '../visit.ts';

export const [PHONE, DESKTOP] = [360, 1280];

/** Lines and columns count from 1. */
export interface ScriptFrame {
	url: string;
	line: number;
	column: number;
}

export interface ScriptError {
	message: string;
	/** Innermost first. */
	frames: ScriptFrame[];
}

export interface PageRequest {
	url: string;
	/** Such as "Script", "Stylesheet" or "Fetch". */
	type: string;
	/** The code that asked for it. */
	frames: ScriptFrame[];
	status?: number;
}

interface CallFrame {
	url?: string;
	lineNumber?: number;
	columnNumber?: number;
}

/** A page that keeps the browser busy for longer than `verify.timeout`, or takes it down. */
export class Hang extends Error {
	frames: ScriptFrame[] = [];
}

const fromProtocol = (frames: CallFrame[] = []): ScriptFrame[] =>
	frames.flatMap(({ url, lineNumber = 0, columnNumber = 0 }) =>
		url ? { url, line: lineNumber + 1, column: columnNumber + 1 } : [],
	);

/** An error's own stack says where it was made, which is lost if a library catches it and throws it again. */
const fromStack = (stack: string): ScriptFrame[] =>
	[...stack.matchAll(/^ +at (?:.*? \()?(?:async )?(\S+?):(\d+):(\d+)\)?$/gm)].map(([, url = '', line, column]) => ({
		url,
		line: Number(line),
		column: Number(column),
	}));

const withoutStack = (text: string): string => text.replace(/\n +at [^]*/, '').slice(0, 500);

/** How long a page must ask for nothing to count as quiet, and how long one that never stops is waited for. */
const [QUIET_MS, BUSY_MS] = [60, 5000];

export class Tab {
	readonly uncaught: ScriptError[] = [];
	/** The errors that were logged to the console, as React does with those that it catches. */
	readonly logged: ScriptError[] = [];
	readonly requests: PageRequest[] = [];
	readonly visitor: Visitor;
	readonly visit: Visit;
	readonly width: number;
	readonly page: Page;
	readonly devTools: CDPSession;
	/** As the server sent it. */
	html = '';
	/** Its window is not to be used for another page. */
	isSpent = false;
	readonly #byId = new Map<string, PageRequest>();
	readonly #pending = new Set<Request>();
	readonly #scripts = new Map<string, string>();

	constructor(visitor: Visitor, visit: Visit, width: number, page: Page, devTools: CDPSession) {
		[this.visitor, this.visit, this.width, this.page, this.devTools] = [visitor, visit, width, page, devTools];
		// Playwright's own events lack the position of a syntax error, of a thrown string, and of what asked for a file.
		devTools.on('Runtime.exceptionThrown', ({ exceptionDetails: details }) => {
			const { description, value } = (details.exception ?? {}) as { description?: string; value?: string | number };
			const said = description ?? String(value ?? '');
			const frames = [...fromStack(said), ...fromProtocol([...(details.stackTrace?.callFrames ?? []), details])];
			const message = said && !details.text.includes(said) ? `${details.text} ${said}` : details.text;
			this.uncaught.push({ message: withoutStack(message), frames });
		});
		devTools.on('Runtime.consoleAPICalled', ({ args }) => {
			for (const { subtype, description = '' } of args)
				if (subtype === 'error')
					this.logged.push({ message: withoutStack(description), frames: fromStack(description) });
		});
		devTools.on('Network.requestWillBeSent', ({ requestId, request: { url }, type = 'Other', initiator }) => {
			if (!/^https?:/.test(url)) return;
			const request = { url, type, frames: fromProtocol(initiator.stack?.callFrames ?? [initiator]) };
			this.requests.push(request);
			this.#byId.set(requestId, request);
		});
		devTools.on('Network.responseReceived', ({ requestId, response }) => {
			const request = this.#byId.get(requestId);
			if (request) request.status = response.status;
		});
		// A `debugger` statement must not hold the page up.
		devTools.on('Debugger.paused', () => void devTools.send('Debugger.resume').catch(() => undefined));
		devTools.on('Debugger.scriptParsed', ({ scriptId, url }) => this.#scripts.set(scriptId, url));
	}

	/** Counts the requests that are under way, until the function that it gives is called. */
	countRequests(): () => void {
		// Some kinds stay open for as long as they are used, and so does a fetch whose body is not read.
		const start = (request: Request): unknown =>
			/^http/.test(request.url()) &&
			!/^(media|eventsource|ping|other)$/.test(request.resourceType()) &&
			this.#pending.add(request);
		const end = (request: Request): unknown => this.#pending.delete(request);
		const answer = (response: Response): unknown =>
			response.request().resourceType() === 'fetch' && end(response.request());
		this.page.on('request', start).on('response', answer).on('requestfinished', end).on('requestfailed', end);
		return () =>
			this.page.off('request', start).off('response', answer).off('requestfinished', end).off('requestfailed', end);
	}

	get label(): string {
		return labelOf(this.visit);
	}

	get isBusy(): boolean {
		return [...this.#pending].some((request) => !request.frame().isDetached());
	}

	/** Gives the HTTP status. */
	async load(address = this.visit.address): Promise<number> {
		// What the last page had asked for gets no answer.
		this.#pending.clear();
		const url = this.visitor.site.url + address;
		let refused: Response | undefined;
		const note = (response: Response): void => {
			if (response.request().isNavigationRequest() && response.frame() === this.page.mainFrame()) refused = response;
		};
		this.page.on('response', note);
		const response = await this.page
			.goto(url)
			.catch(async (error: Error) => {
				// Chromium takes an error with no body, as a fatal error of PHP's gives, for no page at all.
				if (/ERR_HTTP_RESPONSE_CODE_FAILURE/.test(error.message))
					return this.page.waitForURL(/^chrome-error:/).then(() => refused);
				// A script of the page has gone on to another, and the tab shows that one.
				if (!/interrupted by another navigation/.test(error.message)) throw error;
				return undefined;
			})
			.finally(() => this.page.off('response', note));
		this.html = (await response?.text().catch(() => '')) ?? '';
		return response?.status() ?? 0;
	}

	async quiet(): Promise<void> {
		for (let seen = -1, waited = 0; (this.isBusy || seen < this.requests.length) && waited < BUSY_MS;) {
			seen = this.requests.length;
			waited += QUIET_MS;
			await sleep(QUIET_MS);
		}
	}

	/** Fails with a `Hang` if some work on the page outlasts `verify.timeout`. */
	async inTime<Result>(work: () => Promise<Result>): Promise<Result> {
		const { timeout } = this.visitor;
		const ended = new AbortController();
		const overdue = sleep(timeout * 1000, undefined, { signal: ended.signal }).then(async () => {
			throw Object.assign(new Hang(`keeps the browser busy for over ${timeout} seconds`), {
				frames: await this.#busyAt(),
			});
		});
		try {
			return await Promise.race([work(), overdue]);
		} catch (error) {
			throw /crashed/i.test((error as Error).message) ? new Hang('crashes the browser') : error;
		} finally {
			ended.abort();
		}
	}

	/** The debugger can stop a script in an endless loop. */
	async #busyAt(): Promise<ScriptFrame[]> {
		const paused = new Promise<ScriptFrame[]>((resolve) =>
			this.devTools.once('Debugger.paused', ({ callFrames }) =>
				resolve(
					fromProtocol(callFrames.map(({ location }) => ({ ...location, url: this.#scripts.get(location.scriptId) }))),
				),
			),
		);
		this.devTools.send('Debugger.pause').catch(() => undefined);
		return Promise.race([paused, sleep(3000, [], { ref: false })]);
	}
}

/** A new window costs Chromium several times what a page does, so those that are done with are used again. */
const idleWindows = new WeakMap<Visitor, Map<number, Page[]>>();

function idleAt(visitor: Visitor, width: number): Page[] {
	const byWidth = idleWindows.get(visitor) ?? new Map<number, Page[]>();
	idleWindows.set(visitor, byWidth.set(width, byWidth.get(width) ?? []));
	return byWidth.get(width) as Page[];
}

async function newWindow(browser: Browser, width: number): Promise<Page> {
	const context = await browser.newContext({
		viewport: { width, height: width === PHONE ? 740 : 800 },
		hasTouch: width === PHONE,
		locale: 'en-US',
		timezoneId: 'UTC',
		serviceWorkers: 'block',
		acceptDownloads: false,
	});
	// `inTime` is the one limit.
	context.setDefaultTimeout(0);
	return context.newPage();
}

/** Leaves nothing of a page for the next. */
async function empty({ page, devTools, visitor }: Tab): Promise<void> {
	await page.evaluate(() => location.protocol.startsWith('http') && sessionStorage.clear());
	await Promise.all([page.goto('about:blank'), page.mouse.move(0, 0)]);
	await devTools.send('Storage.clearDataForOrigin', {
		origin: visitor.site.url,
		storageTypes: 'cookies,local_storage,indexeddb',
	});
	await devTools.detach();
}

/** Gives `work` a blank window with no cookies or storage. */
export async function withTab<Result>(
	browser: Browser,
	[visitor, visit, width]: [Visitor, Visit, number],
	work: (tab: Tab) => Promise<Result>,
): Promise<Result> {
	const idle = visit.isAdmin ? [] : idleAt(visitor, width);
	const page = idle.pop() ?? (await newWindow(browser, width));
	const context = page.context();
	try {
		const tab = new Tab(visitor, visit, width, page, await context.newCDPSession(page));
		const { devTools } = tab;
		const cookies = visit.isAdmin ? visitor.cookie.split('; ').map((cookie) => cookie.split('=')) : [];
		await Promise.all([
			page.setExtraHTTPHeaders(headerFor(visit, visitor.timeout)),
			context.addCookies(cookies.map(([name = '', value = '']) => ({ name, value, url: visitor.site.url }))),
			devTools.send('Runtime.enable'),
			devTools.send('Network.enable'),
			// It slows the editors down too much.
			...(visit.isAdmin ? [] : [devTools.send('Debugger.enable')]),
		]);
		const stopCounting = tab.countRequests();
		const result = await work(tab).finally(stopCounting);
		if (!tab.isSpent && !visit.isAdmin)
			await tab
				.inTime(() => empty(tab))
				.then(
					() => idle.push(page),
					() => undefined,
				);
		return result;
	} finally {
		if (!idle.includes(page)) await context.close().catch(() => undefined);
	}
}

/** Each theme file that the page has loaded, by its path on the site, with its gzipped size. A parent's files count, and our plugins'. */
export function themeFilesOf({ requests, visitor: { site, folders } }: Tab): Map<string, number> {
	const sizes = new Map<string, number>();
	for (const { url } of requests) {
		const name = ownFileAt(url, site.url, folders);
		const file = path.join(contentFolder(site.folder), name ?? '');
		if (!name || sizes.has(name) || !isFile(file) || file.endsWith('.php')) continue;
		sizes.set(name, isCompressed(file) ? (statOf(file)?.size ?? 0) : gzipSync(readFileSync(file)).length);
	}
	return sizes;
}

export const KINDS_OF_WEIGHT = { js: /\.m?js$/i, css: /\.css$/i, total: /./ };

export function weightOf(tab: Tab, files = [...themeFilesOf(tab)]): PageWeight {
	const sum = (kind: RegExp): number => files.reduce((total, [name, size]) => total + (kind.test(name) ? size : 0), 0);
	return { js: sum(KINDS_OF_WEIGHT.js), css: sum(KINDS_OF_WEIGHT.css), total: sum(KINDS_OF_WEIGHT.total) };
}
