// Decides what is secret, for the pipelines, the zip and the development servers alike: by a file's name, by where its
// links really lead, and by its text.
import { closeSync, openSync, readSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { isKnownBinary, LIMITS } from './limits.ts';
import { relativePath, statOf } from './paths.ts';

export const HIDDEN_TARGET = 'a link to something hidden';

export type SecretKind = 'a private key' | 'credentials' | 'a database' | 'a backup' | typeof HIDDEN_TARGET;

interface SecretName {
	/** It is tried without regard to case on a relative path with forward slashes. */
	pattern: string;
	kind: SecretKind;
}

const named = (kind: SecretKind, ...names: string[]): SecretName => ({ kind, pattern: `(^|/)(${names.join('|')})$` });

const { raw } = String;
const STAGE = 'local|dev|development|staging|stage|prod|production|live|test|tests|ddev|backup|bak|old|orig|copy';
const PACKED = raw`\.(zip|tar|tgz|gz|bz2|xz|zst|7z|rar)`;

const SECRET_NAMES: readonly SecretName[] = [
	named('a private key', 'id_(rsa|dsa|ecdsa|ed25519)(_sk)?', raw`[^/]*\.(p12|pfx|ppk|p8|jks|keystore|kdbx)`),
	named(
		'credentials',
		raw`[^/]*\.env|\.env\.[^/]*|\.envrc`,
		raw`wp-config([-._ ](${STAGE})\d*)?\.php|(${STAGE})[-._]wp-config\.php`,
		raw`\.(htpasswd|netrc|npmrc|pgpass|git-credentials|ftpconfig|ftppass|my\.cnf)|\.(ssh|aws)/.*`,
		raw`(sftp-config(-alt\d*)?|sftp|ftp-sync|\.remote-sync|client_secret[^/]*)\.json|sitemanager\.xml`,
	),
	// Deeper down, a file of this name may be a block's or a field group's, and its content decides.
	{ kind: 'credentials', pattern: raw`^auth\.json$` },
	named(
		'a database',
		raw`[^/]*\.(sql|sqlite3?)${PACKED}|[^/]*\.mysql|\.ht\.sqlite|backup_[^/]*-db\.gz`,
		raw`((db[-_]?)?backups?|dumps?)/(.*/)?[^/]*\.sql|([^/]*[-_.])?(dump|backup)([-_.][^/]*)?\.sql`,
	),
	named(
		'a backup',
		raw`[^/]*\.(wpress|daf|bak|bkp|backup|old|orig|save(\.\d+)?|sw[op])|[^/]*~|#[^/]*#`,
		raw`[^/]*\.php([-_.~]?(bak|bk|old|orig|copy|backup)[-_\d]*|[-_.]\d[-_\d]*)|wp-config\.(php\.)?txt`,
		raw`((ai1wm-)?backups?|updraft)/(.*/)?[^/]*${PACKED}|([^/]*[-_.])?backup([-_.]\d[^/]*)?(\.tar)?${PACKED}`,
	),
];

/** Names that secrets share with harmless files. Whoever cannot look inside should take them for secrets. */
const SUSPECT_NAMES: readonly SecretName[] = [
	named('a private key', raw`[^/]*\.(key|pem)`),
	named('a database', raw`[^/]*\.(sql|sqlite3?|dump)`),
];

export interface Secret {
	kind: SecretKind;
	/** Where it starts, if the content gave it away. */
	line?: number;
	/** It may as well be data that the theme needs, such as a table of countries. */
	isDoubtful?: boolean;
}

const WP_TABLE = String.raw`[\x60"']?\w*(?:users|usermeta|_options)\b`;

/** Each asks for the secret itself and not only its label, which parsers and manuals have too. */
const CONTENTS: [RegExp, SecretKind][] = [
	[/-----BEGIN [A-Z\d ]*PRIVATE KEY(?: BLOCK)?-----[^]{0,200}?[A-Za-z\d+/]{40}/, 'a private key'],
	[/^PuTTY-User-Key-File-\d: /m, 'a private key'],
	[/"type"\s*:\s*"service_account"[^]{0,400}"private_key"\s*:\s*"[^"]/, 'credentials'],
	[/"(?:http-basic|github-oauth|gitlab-token|gitlab-oauth|bitbucket-oauth)"\s*:\s*\{\s*"[\w-]+\./, 'credentials'],
	[/^[ \t]*(?:<\?php[ \t]+)?define\s*\(\s*(['"])DB_PASSWORD\1\s*,\s*(['"])(?!password_here|\2|[$%{])/m, 'credentials'],
	[/^\s*aws_secret_access_key\s*=\s*[A-Za-z\d+/]{40}/im, 'credentials'],
	[
		/\b(?:gh[pousr]_[A-Za-z\d]{36}|github_pat_\w{82}|[sr]k_live_[A-Za-z\d]{24,}|xox[bp]-\d{9,}-[\w-]{20,})\b/,
		'credentials',
	],
	[new RegExp(String.raw`^(?:INSERT|REPLACE) INTO ${WP_TABLE}[^;$]{0,400}?VALUES\s*\(\s*'?\d`, 'm'), 'a database'],
	[new RegExp(String.raw`^SQLite format 3[^]*CREATE TABLE ${WP_TABLE}`), 'a database'],
];

const DUMP_HEADER =
	/^(?:--|#) *(?:(?:MySQL|MariaDB|phpMyAdmin SQL|PostgreSQL database|Adminer .*) dump|WordPress .*database)/im;
const ROWS = /^\s*(?:INSERT|REPLACE|COPY)\s/im;

const BINARY_DUMP = /^(SQLite format|PGDMP)|\bustar\b/;

/** What shows that a file with a suspect name is harmless. */
const IS_HARMLESS: Partial<Record<SecretKind, (text: string) => boolean>> = {
	'a private key': (text) => /-----BEGIN [A-Z\d ]*(CERTIFICATE|PUBLIC KEY|CRL)/.test(text) && !/PRIVATE KEY/.test(text),
	'a database': (text) => /\b(CREATE|ALTER|DROP|SELECT)\s/i.test(text) && !ROWS.test(text) && !BINARY_DUMP.test(text),
};

function nameTest(names: readonly SecretName[]): (relative: string) => SecretKind | undefined {
	const rules = names.map(({ pattern, kind }) => ({ kind, pattern: new RegExp(pattern, 'i') }));
	return (relative) => rules.find(({ pattern }) => pattern.test(relative))?.kind;
}

/** The kind of secret that a relative path with forward slashes is, whatever the file holds. */
export const secretByName = nameTest(SECRET_NAMES);

const suspectByName = nameTest(SUSPECT_NAMES);

/**
 * As much of a file as is searched, with a character for each byte. Of media, that is only the start. All that we look
 * for is ASCII, which UTF-16 and UTF-32 pad with zeros. So dropping those reads either one, with or without its mark,
 * and also a file that PowerShell's `>>` has continued in another encoding.
 */
export function searchedText(file: string): string {
	const bytes = Buffer.allocUnsafe(Math.min(statOf(file)?.size ?? 0, isKnownBinary(file) ? 65_536 : LIMITS.textBytes));
	const descriptor = openSync(file, 'r');
	try {
		const text = bytes.toString('latin1', 0, readSync(descriptor, bytes));
		return text.replaceAll('\0', '').replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '');
	} finally {
		closeSync(descriptor);
	}
}

/** The secret in a file's text. A suspect name counts unless the text clears it. */
export function secretByContent(relative: string, text: string): Secret | undefined {
	for (const [pattern, kind] of CONTENTS) {
		const at = text.search(pattern);
		if (at >= 0) return { kind, line: text.slice(0, at).split('\n').length };
	}
	if (DUMP_HEADER.test(text.slice(0, 500)) && ROWS.test(text)) return { kind: 'a database', isDoubtful: true };
	const kind = suspectByName(relative);
	if (!kind || IS_HARMLESS[kind]?.(text)) return undefined;
	return { kind, isDoubtful: kind === 'a database' };
}

/** The hidden names in a relative path. Package managers keep their stores in hidden folders. */
const hiddenNames = (relative: string): string[] =>
	relative
		.replace(/(^|\/)(\.pnpm|node_modules\/\.(bun|deno|store))\//g, '/')
		.split('/')
		.filter((name) => name.startsWith('.') && name !== '..');

export interface SecretJudge {
	/** Whether links lead from a path to something hidden that the path itself does not name. */
	leadsToHidden: (file: string) => boolean;
	/**
	 * What a file is, whichever name it is reached by. `inText` gives `secretByContent` of it, for a caller that has that
	 * cached.
	 */
	secretOf: (file: string, inText?: () => Secret | undefined) => Secret | undefined;
}

/** For the files in and around a theme's or plugin's `folder`. `configured` are those that the config makes secret. */
export function secretJudge(folder: string, configured: Iterable<[file: string, kind: SecretKind]>): SecretJudge {
	// The native one also spells out a short name on Windows.
	const realOf = (file: string): string => (statOf(file) ? realpathSync.native(file) : file);
	const home = realOf(folder);
	const known = new Map([...configured].map(([file, kind]) => [realOf(file), kind]));
	const hides = (name: string, target: string): boolean =>
		name !== target && hiddenNames(target).some((hidden) => !name.split('/').includes(hidden));
	return {
		leadsToHidden: (file) => hides(relativePath(folder, file), relativePath(home, realOf(file))),
		secretOf(file, inText) {
			const real = realOf(file);
			const [name, target] = [relativePath(folder, file), relativePath(home, real)];
			if (hides(name, target)) return { kind: HIDDEN_TARGET };
			const kind = known.get(real) ?? secretByName(name) ?? secretByName(target.replace(/^(\.\.\/)+/, ''));
			if (kind) return { kind };
			const isRenamed = path.extname(name) !== path.extname(target);
			if (inText && !isRenamed) return inText();
			const text = statOf(real)?.isFile() ? searchedText(real) : undefined;
			return text === undefined ? undefined : (secretByContent(target, text) ?? secretByContent(name, text));
		},
	};
}
