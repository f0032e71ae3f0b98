// Runs WP-CLI on the embedded site. It needs the site's files and links, but not its server.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import path from 'node:path';
import { locateSettings } from '../config/layers.ts';
import type { Project } from '../config/project.ts';
import { isError, UserError } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import { childArguments, packageFile, packageManifest } from '../disk/installation.ts';
import { entryAt, isFile } from '../disk/paths.ts';
import { showDiagnostics } from '../disk/show-diagnostics.ts';
import { ensureState } from '../disk/write.ts';
import { acquireLock } from '../engine/lock.ts';
import { createProgress } from '../engine/progress.ts';
import { addressSeen, refuseOwnSite, settleSite } from './dev-site.ts';
import { devSiteFolder } from './mount.ts';
import { chooseRuntime, type Runtime } from './php-server.ts';
import { playground, wpCliTools } from './pinned-packages.ts';
import { LOOPBACK } from './port.ts';
import { devSiteOptions, planSite, type SitePlan } from './project-site.ts';
import { noProxyOnLoopback } from './proxy.ts';
import { contentFolder, databaseFile, documentRoot, linkFolder, phpFile, readyFile } from './site-files.ts';
import { isRunning, readRecord, runningAt } from './site-record.ts';
import type { SiteOptions } from './site.ts';

/** What wasm-cli.child.ts gets as JSON. */
export interface WasmCommand {
	folder: string;
	phpVersion?: string;
	args: string[];
}

/** A phar or a PHP file. A shell script called `wp` cannot be given to our PHP, and may lead to another site. */
const isPhp = (file: string): boolean => isFile(file) && /^(#!.*\s+)?<\?php/.test(readFileSync(file, 'latin1'));

function ownProgram({ config, paths, env }: Project): string | undefined {
	const { wpCli } = config.dev.wordpress;
	if (wpCli === 'npm') return undefined;
	const folders = (env.PATH ?? env.Path ?? '').split(path.delimiter).filter((one) => path.isAbsolute(one));
	const files = wpCli ? [path.resolve(paths.root, wpCli)] : folders.map((folder) => path.join(folder, 'wp'));
	const file = files.find(isPhp);
	if (file || !wpCli) return file && realpathSync(file);
	throw new UserError({
		setting: 'dev.wordpress.wpCli',
		message: `dev.wordpress.wpCli names no phar or PHP file: "${wpCli}".`,
		hint: 'For a WP-CLI from Composer, name vendor/wp-cli/wp-cli/php/boot-fs.php.',
	});
}

/** Has an empty file for each `wp` that is at work, named by its process. */
const usersFolder = (site: string): string => path.join(site, 'wp-running');

export const isUsedByWp = (site: string): boolean =>
	Boolean(entryAt(usersFolder(site))) && readdirSync(usersFolder(site)).map(Number).some(isRunning);

/** Makes the site, or brings it up to date, unless it was last started with these settings. */
async function makeReady(project: Project, plan: SitePlan, options: SiteOptions, runtime: Runtime): Promise<void> {
	const { folder } = options;
	const wanted = hashOf(JSON.stringify([{ ...options, env: undefined }, runtime, packageManifest().version]));
	const isReady = isFile(databaseFile(folder)) && isFile(readyFile(folder));
	if (isReady && readFileSync(readyFile(folder), 'utf8') === wanted) return;
	const found = await locateSettings(project.configFiles, await settleSite(project, plan));
	if (found.some(isError)) throw new UserError(found);
	showDiagnostics(found, project.paths.root, project.env);
	writeFileSync(readyFile(folder), wanted);
}

/** By their paths in the site. sqlite-command looks for the driver among the must-use plugins. */
function linksOf({ folder, themes = {}, plugins = {} }: SiteOptions): [link: string, target: string][] {
	const content = contentFolder(folder);
	const driver = { 'sqlite-database-integration': path.join(content, 'sqlite') };
	return Object.entries({ themes, plugins, 'mu-plugins': driver }).flatMap(([kind, folders]) =>
		Object.entries(folders).map(([name, target]): [string, string] => [path.join(content, kind, name), target]),
	);
}

/**
 * Readies the site for as long as `work` lasts. Two commands in one pipe run at once, so the lock is held only at the
 * start and the end, and the last to finish removes the links.
 */
async function usingSite<Result>(
	project: Project,
	plan: SitePlan,
	runtime: Runtime,
	work: () => Promise<Result>,
): Promise<Result> {
	const options = devSiteOptions(project, plan);
	const { folder } = options;
	const mine = path.join(usersFolder(folder), String(process.pid));
	const isShared = async (): Promise<boolean> => isUsedByWp(folder) || Boolean(await runningAt(folder));
	async function locked(step: () => Promise<void>): Promise<void> {
		const unlock = await acquireLock(folder, () => undefined);
		await step().finally(unlock);
	}

	ensureState(project.paths.state);
	mkdirSync(usersFolder(folder), { recursive: true });
	await locked(async () => {
		if (!(await isShared())) await makeReady(project, plan, options, runtime);
		for (const [link, target] of linksOf(options)) if (!entryAt(link)?.isSymbolicLink()) linkFolder(link, target);
		writeFileSync(mine, '');
	});
	return work().finally(() =>
		locked(async () => {
			rmSync(mine, { force: true });
			if (await isShared()) return;
			for (const [link] of linksOf(options)) if (entryAt(link)?.isSymbolicLink()) rmSync(link);
		}),
	);
}

/** Gives the terminal to a program, and returns its exit status as a shell would. */
async function passThrough(program: string, args: string[], env: NodeJS.ProcessEnv): Promise<number> {
	const child = spawn(program, args, { env, stdio: 'inherit' });
	const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
	const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
	for (const signal of signals) process.on(signal, forward);
	try {
		const [code, signal] = (await once(child, 'close')) as [number | null, NodeJS.Signals];
		return code ?? 128 + constants.signals[signal];
	} finally {
		for (const signal of signals) process.off(signal, forward);
	}
}

/** `search-replace` looks in the database, which has the stored address where the user sees the other. */
function searchingStored(args: string[], seen: URL, stored: URL): string[] {
	const [command, old] = args.filter((word) => !word.startsWith('-'));
	if (command !== 'search-replace' || !old) return args;
	const wanted = old.replace(seen.origin, stored.origin).replace(new RegExp(`${seen.host}(?!\\d)`), stored.host);
	return args.map((word, index) => (index === args.indexOf(old) ? wanted : word));
}

/** Returns WP-CLI's exit status. */
export async function runWpCli(project: Project, args: string[]): Promise<number> {
	refuseOwnSite(project, 'wp', "Run WP-CLI itself in your site's folder.");
	const own = ownProgram(project);
	const installer = { env: project.env, onProgress: createProgress(project.env).say };
	const plan = await planSite(project, installer);
	const runtime = await chooseRuntime(plan.options);
	const tools = !own || args.includes('db') ? await wpCliTools(installer) : undefined;
	const folder = devSiteFolder(project);

	return usingSite(project, plan, runtime, async () => {
		const [address, storedAddress] = [await addressSeen(project), `http://${LOOPBACK}:${readRecord(folder).port}`];
		const { phar, sqliteCommand } = tools ?? {};
		const settings = { program: own ?? phar, root: documentRoot(folder), address, storedAddress, sqliteCommand };
		const env = {
			...project.env,
			...noProxyOnLoopback(project.env),
			THEMEWRIGHT_WP: JSON.stringify(settings),
			WP_CLI_ALLOW_ROOT: '1',
			WP_CLI_DISABLE_AUTO_CHECK_UPDATE: '1',
		};
		const php = [
			...['-d', 'memory_limit=1G', '-d', 'display_errors=stderr', '-d', 'log_errors=0'],
			phpFile('wp-cli.php'),
			...searchingStored(args, new URL(address), new URL(storedAddress)),
		];
		if (runtime === 'native') return passThrough('php', php, env);

		const command: WasmCommand = { folder, phpVersion: plan.options.phpVersion, args: php };
		const preloads = ['no-page-sockets.cjs', 'playground-locks.cjs'];
		const node = [
			...preloads.flatMap((name) => ['--require', packageFile(`gulp/site/${name}`)]),
			...childArguments('gulp/site/wasm-cli.child.ts'),
			JSON.stringify(command),
		];
		return passThrough(process.execPath, node, { ...env, THEMEWRIGHT_PLAYGROUND: await playground(installer) });
	});
}
