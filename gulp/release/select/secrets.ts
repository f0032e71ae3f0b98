// Decides what is secret, by name and by content, for the zip and for the development servers.
import { closeSync, existsSync, openSync, readSync, realpathSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { LIMITS } from '../../disk/limits.ts';
import { statOf } from '../../disk/paths.ts';
import { isKnownBinary } from '../rename/languages.ts';

export type SecretKind = 'a private key' | 'credentials' | 'a database' | 'a backup';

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
	[new RegExp(String.raw`^SQLite format 3\0[^]*CREATE TABLE ${WP_TABLE}`), 'a database'],
];

const DUMP_HEADER =
	/^(?:--|#) *(?:(?:MySQL|MariaDB|phpMyAdmin SQL|PostgreSQL database|Adminer .*) dump|WordPress .*database)/im;
const ROWS = /^\s*(?:INSERT|REPLACE|COPY)\s/im;

/** What shows that a file with a suspect name is harmless. */
const IS_HARMLESS: Partial<Record<SecretKind, (text: string) => boolean>> = {
	'a private key': (text) => /-----BEGIN [A-Z\d ]*(CERTIFICATE|PUBLIC KEY|CRL)/.test(text) && !/PRIVATE KEY/.test(text),
	'a database': (text) => /\b(CREATE|ALTER|DROP|SELECT)\s/i.test(text) && !ROWS.test(text) && !text.includes('\0'),
};

function nameTest(names: readonly SecretName[]): (relative: string) => SecretKind | undefined {
	const rules = names.map(({ pattern, kind }) => ({ kind, pattern: new RegExp(pattern, 'i') }));
	return (relative) => rules.find(({ pattern }) => pattern.test(relative))?.kind;
}

/** The kind of secret that a relative path with forward slashes is, whatever the file holds. */
export const secretByName = nameTest(SECRET_NAMES);

const suspectByName = nameTest(SUSPECT_NAMES);

/** As much of a file as is searched, with a character for each byte. Of media, that is only the start. */
export function searchedText(file: string): string {
	const bytes = Buffer.allocUnsafe(Math.min(statOf(file)?.size ?? 0, isKnownBinary(file) ? 65_536 : LIMITS.textBytes));
	const descriptor = openSync(file, 'r');
	try {
		return bytes.toString('latin1', 0, readSync(descriptor, bytes));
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

/** The files that the config makes secret, by absolute path: the HTTPS key, and the config of this machine. */
export function configuredSecrets({ paths, config }: Project): Map<string, SecretKind> {
	const { keyPath } = config.dev.browserSync;
	const files = new Map<string, SecretKind>([[path.join(paths.root, 'config/config.local.json'), 'credentials']]);
	if (keyPath) files.set(path.resolve(paths.root, keyPath), 'a private key');
	for (const [file, kind] of [...files]) if (existsSync(file)) files.set(realpathSync(file), kind);
	return files;
}

/** All three tests on one file, for a server. `relative` is its path in the theme. */
export function secretOf(
	configured: ReadonlyMap<string, SecretKind>,
	file: string,
	relative: string,
): Secret | undefined {
	const real = statOf(file)?.isFile() ? realpathSync.native(file) : undefined;
	const target = `/${path.basename(real ?? file)}`;
	const kind = secretByName(relative) ?? configured.get(real ?? file) ?? secretByName(target);
	if (kind) return { kind };
	return real ? secretByContent(relative, searchedText(real)) : undefined;
}
