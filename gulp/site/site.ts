// Starts and stops an embedded WordPress in a folder.
import { existsSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../disk/diagnostic.ts';
import { type Access, NO_PROJECT } from './access.ts';
import { chooseRuntime, keepRunning, type Runtime, startPhpServer, WASM_FOLDER } from './php-server.ts';
import { npmCore, playground, sqlitePlugin } from './pinned-packages.ts';
import { freePort, LOOPBACK } from './port.ts';
import { runPhpFile } from './run-php.ts';
import {
	configure,
	copyCore,
	copySqlite,
	databaseFile,
	documentRoot,
	linkPlugin,
	linkTheme,
	logFile,
	unlinkThemes,
} from './site-files.ts';
import {
	dropUnfinishedDatabase,
	finishDatabase,
	prepareDatabase,
	readRecord,
	runningAt,
	type SiteRecord,
	writeRecord,
} from './site-record.ts';
import type { Installer } from './user-cache.ts';

export interface SiteOptions extends Installer {
	/** Where the site is kept. It is created if it is not there. */
	folder: string;
	/** Theme folders by the name that WordPress is to see. The first is activated. */
	themes?: Record<string, string>;
	/**
	 * When the first theme's name changes, the site moves its settings to the new name. This is the old name to assume if
	 * the site has recorded none.
	 */
	formerName?: string;
	/** Plugin folders by name. They are linked, not activated. */
	plugins?: Record<string, string>;
	/** For wp-config.php. They win over ours. */
	constants?: Record<string, string | number | boolean | null>;
	/** Whether PHP records its errors with their frames, for trace.ts. */
	trace?: boolean;
	/** The folder of a WordPress. Default: the newest from npm. */
	core?: string;
	/** Default: the machine's PHP if it has SQLite and no `phpVersion` is asked for. */
	runtime?: Runtime;
	/** A version of WebAssembly PHP, such as "7.4". */
	phpVersion?: string;
	/** The site's language, whatever its settings say. */
	locale?: string;
	/** Called when the site has WordPress's files, and before its server starts. It may supply a database. */
	prepare?: (folder: string, hasDatabase: boolean) => Promise<void>;
	/** Whether WordPress may contact other hosts. */
	online?: boolean;
	/** The hosts that the server answers, and the files that it keeps private. */
	access?: Access;
	/** Called when the server has died and is being restarted, and again with the error if the restart fails. */
	onRestart?: (error?: unknown) => void;
}

export interface Site {
	folder: string;
	/** Without a slash at the end. */
	url: string;
	user: string;
	password: string;
	runtime: Runtime;
	versions: { wordpress: string; php: string };
	/** Whether this start installed WordPress. */
	wasInstalled: boolean;
	/** Whether it has content: the samples, or a file's. */
	hasSamples: boolean;
	/** Whether it still waits for the project's set-up file. */
	isNew: boolean;
	/** Each as `folder/file.php`. */
	activePlugins: string[];
	stop: () => Promise<void>;
}

type SetUp = Pick<Site, 'versions' | 'wasInstalled' | 'hasSamples' | 'isNew' | 'activePlugins'> | { error: string };

const USER = 'admin';

/** A text that changes when WordPress is another copy, or was updated in place. */
export const coreIdentity = (core: string): string =>
	`${core} ${statSync(path.join(core, 'wp-includes', 'version.php')).mtimeMs}`;

/** Brings the site's copies of WordPress and its driver up to date. A copy is recorded only once it is whole. */
async function updateFiles(record: SiteRecord, options: SiteOptions): Promise<void> {
	const { folder } = options;
	const [core, sqlite] = [options.core ?? (await npmCore(options)), await sqlitePlugin(options)];
	const wanted = {
		core: coreIdentity(core),
		sqlite: path.basename(sqlite),
	};
	const isPresent = existsSync(path.join(documentRoot(folder), 'wp-settings.php'));
	if (isPresent && record.core === wanted.core && record.sqlite === wanted.sqlite) return;

	writeRecord(folder, { ...record, core: undefined });
	copyCore(core, folder);
	copySqlite(sqlite, folder);
	Object.assign(record, wanted);
}

/** Starts a real WordPress on loopback, installing it first if the folder holds none. */
export async function startSite(options: SiteOptions): Promise<Site> {
	const {
		folder,
		themes = {},
		plugins = {},
		constants = {},
		trace = false,
		phpVersion,
		online = false,
		onProgress,
	} = options;
	const runtime = await chooseRuntime(options);
	const entry = runtime === 'wasm' ? await playground(options) : undefined;

	const record = readRecord(folder);
	if (await runningAt(folder)) {
		const message = `This site is already running, in process ${record.pid}.`;
		throw new UserError({ file: folder, message, hint: 'Stop that one first.' });
	}
	dropUnfinishedDatabase(folder);
	mkdirSync(folder, { recursive: true });
	await updateFiles(record, options);
	await options.prepare?.(folder, existsSync(databaseFile(folder)));
	prepareDatabase(folder);
	const port = (await freePort(record.port ?? 0)) ?? (await freePort(0));
	if (!port) throw new UserError({ message: `No port can be opened on ${LOOPBACK} for the embedded site.` });
	writeRecord(folder, { ...record, port, pid: process.pid, seenAt: undefined });

	const url = `http://${LOOPBACK}:${port}`;
	const seenAs = runtime === 'wasm' ? WASM_FOLDER : folder;
	configure(folder, {
		url,
		online,
		constants,
		trace,
		runtime,
		locale: options.locale,
		secret: record.secret,
		folder: seenAs,
	});
	writeFileSync(logFile(folder), '');

	onProgress?.(`Starting WordPress on ${runtime === 'wasm' ? 'WebAssembly PHP' : "this machine's PHP"}`);
	const settings = { folder, port, playground: entry, phpVersion, access: options.access ?? NO_PROJECT };
	const stopServer = await keepRunning(() => startPhpServer(runtime, settings, options), options.onRestart);
	const links: string[] = [];
	let stopped: Promise<void> | undefined;
	const stop = (): Promise<void> => (stopped ??= shutDown());
	const shutDown = async (): Promise<void> => {
		await stopServer();
		if (existsSync(folder)) writeRecord(folder, { ...record, port, pid: undefined, seenAt: undefined });
		// A link to a theme that holds this site is a loop, which trips up editors and backups.
		for (const link of links) rmSync(link, { force: true });
	};

	try {
		unlinkThemes(folder, Object.values(themes));
		for (const [name, source] of Object.entries(themes)) links.push(linkTheme(folder, name, source));
		for (const [name, source] of Object.entries(plugins)) links.push(linkPlugin(folder, name, source));
		const input = {
			user: USER,
			password: record.password,
			theme: Object.keys(themes)[0],
			formerName: options.formerName,
		};
		const result = (await runPhpFile({ folder, url }, 'set-up.php', { input, installing: true })) as SetUp;
		finishDatabase(folder);
		if ('error' in result) throw new UserError({ message: `WordPress cannot activate the theme: ${result.error}` });
		return { folder, url, user: USER, password: record.password, runtime, ...result, stop };
	} catch (error) {
		await stop();
		dropUnfinishedDatabase(folder);
		throw error;
	}
}
