// Finds the machine's Chrome, Edge or Chromium, and starts it so that it can reach only our sites.
import path from 'node:path';
import type { Browser } from 'playwright-core';
import { firstLineOf, UserError } from '../../disk/diagnostic.ts';
import { isFile } from '../../disk/paths.ts';
import type { Environment } from '../../disk/terminal.ts';
import type { Run } from '../../engine/run.ts';

/** The headless shell comes first, since it draws no window and so is quicker. */
const ON_PATH = [
	'chromium-headless-shell',
	'google-chrome',
	'google-chrome-stable',
	'chromium',
	'chromium-browser',
	'microsoft-edge',
	'chrome',
];
const ON_MACOS = ['Google Chrome', 'Microsoft Edge', 'Chromium'];
const ON_WINDOWS = [
	'Google/Chrome/Application/chrome.exe',
	'Microsoft/Edge/Application/msedge.exe',
	'Chromium/Application/chrome.exe',
];

const HOW_TO_GET_ONE = 'Install Chrome, Edge or Chromium, or put the path of one in CHROME_PATH.';

function usualPlaces(env: Environment): string[] {
	const within = (folders: (string | undefined)[], names: string[]): string[] =>
		names.flatMap((name) => folders.flatMap((folder) => (folder ? path.join(folder, name) : [])));
	// A copy of Windows's environment keeps the spelling of each name.
	const named = (name: string): string | undefined =>
		Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1];
	if (process.platform === 'win32')
		return within(['LOCALAPPDATA', 'PROGRAMFILES', 'PROGRAMFILES(X86)'].map(named), ON_WINDOWS);
	const apps = process.platform === 'darwin' ? ['/Applications', env.HOME && `${env.HOME}/Applications`] : [];
	const bundles = ON_MACOS.map((name) => `${name}.app/Contents/MacOS/${name}`);
	return [...within(apps, bundles), ...within((env.PATH ?? '').split(path.delimiter), ON_PATH)];
}

function findBrowser(env: Environment): string | undefined {
	if (!env.CHROME_PATH) return usualPlaces(env).find(isFile);
	if (isFile(env.CHROME_PATH)) return env.CHROME_PATH;
	throw new UserError({ message: `CHROME_PATH names no file: "${env.CHROME_PATH}".`, hint: HOW_TO_GET_ONE });
}

/** `who` needs it, such as "--browser". */
export function requireBrowser(env: Environment, who: string, setting?: string): string {
	const program = findBrowser(env);
	if (program) return program;
	throw new UserError({ setting, message: `${who} needs a browser, and none was found.`, hint: HOW_TO_GET_ONE });
}

export const isBrowserRequired = ({ project }: Run): boolean =>
	(project.flags.browser ?? project.config.verify.browser) === true;

/** What goes unchecked without a browser. */
export function uncheckedWithoutBrowser({ project: { extensions, config } }: Run): string {
	const probes = extensions.flatMap(({ name, probes }) =>
		Object.keys(probes).flatMap((probe) => (config.check.rules[probe] === false ? [] : `"${probe}" of "${name}"`)),
	);
	const budget = Object.keys(config.verify.budget).length > 0 ? ['verify.budget'] : [];
	const all = ['scripts', 'the editors', 'accessibility', ...budget, ...probes.map((probe) => `the probe ${probe}`)];
	return new Intl.ListFormat('en-GB').format(all);
}

/** The browser that `verify` is to use. Where it uses none, one line says so. */
export function browserForVerify(run: Run): string | undefined {
	const { flags, config, env } = run.project;
	const wish = flags.browser ?? config.verify.browser;
	if (flags.browser) return requireBrowser(env, '--browser');
	if (wish === true) return requireBrowser(env, 'verify.browser', 'verify.browser');
	const program = wish === 'auto' ? findBrowser(env) : undefined;
	if (program) return program;

	const unchecked = `${uncheckedWithoutBrowser(run)} were not checked.`;
	if (wish === 'auto')
		run.diagnostics.push({ severity: 'note', message: `No browser was found, so ${unchecked}`, hint: HOW_TO_GET_ONE });
	else {
		const offer = wish === undefined ? ' Set verify.browser to "auto" to check them.' : '';
		run.summary.push(`No browser was used, so ${unchecked}${offer}`);
	}
	return undefined;
}

/** Without these, one page can give other pixels from one load to the next. */
const SAME_PIXELS = [
	'--disable-gpu',
	'--disable-partial-raster',
	'--disable-checker-imaging',
	'--disable-lcd-text',
	'--force-color-profile=srgb',
	// No GIF is animated.
	'--blink-settings=imageAnimationPolicy=2',
];

export class BrowserFailure extends UserError {}

/** Chromium ends when its pipe to this process closes, so it is not left behind even if we are killed. */
export async function withBrowser<Result>(
	program: string,
	sites: string[],
	work: (browser: Browser) => Promise<Result>,
): Promise<Result> {
	const { chromium } = await import('playwright-core');
	// A rule applies to numeric addresses too, and to one port if it names one. The first that matches wins.
	const rules = [...sites.map((url) => new URL(url).host).map((host) => `MAP ${host} ${host}`), 'MAP * ~NOTFOUND'];
	const alone = [
		`--host-resolver-rules=${rules.join(', ')}`,
		'--no-proxy-server',
		'--disable-quic',
		'--webrtc-ip-handling-policy=disable_non_proxied_udp',
	];
	const browser = await chromium
		.launch({ executablePath: program, args: [...alone, ...SAME_PIXELS] })
		.catch((error: unknown) => {
			const reason = firstLineOf(error).replace(/^browserType\.launch: /, '');
			throw new BrowserFailure({ message: `The browser ${program} did not start: ${reason}`, hint: HOW_TO_GET_ONE });
		});
	try {
		return await work(browser);
	} finally {
		await browser.close();
	}
}

/** Such as "Chromium 140". */
export const nameOfBrowser = (program: string, browser: Browser): string =>
	`${/edge/i.test(program) ? 'Edge' : /chromium/i.test(program) ? 'Chromium' : 'Chrome'} ${parseInt(browser.version())}`;
