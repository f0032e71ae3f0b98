// What is secret by its name alone.

export type SecretKind = 'a private key' | 'credentials' | 'a database' | 'a backup';

export interface SecretName {
	/** It is tried without regard to case on a relative path with forward slashes. */
	pattern: string;
	kind: SecretKind;
}

const named = (kind: SecretKind, ...names: string[]): SecretName => ({ kind, pattern: `(^|/)(${names.join('|')})$` });

const { raw } = String;
const STAGE = 'local|dev|development|staging|stage|prod|production|live|test|tests|ddev|backup|bak|old|orig|copy';
const PACKED = raw`\.(zip|tar|tgz|gz|bz2|xz|zst|7z|rar)`;

export const SECRET_NAMES: readonly SecretName[] = [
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
export const SUSPECT_NAMES: readonly SecretName[] = [
	named('a private key', raw`[^/]*\.(key|pem)`),
	named('a database', raw`[^/]*\.(sql|sqlite3?|dump)`),
];
