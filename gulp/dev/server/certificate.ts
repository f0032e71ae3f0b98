// The HTTPS certificate for `dev`: the user's own, or a self-signed one for localhost.
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { codeOf, UserError } from '../../disk/diagnostic.ts';
import { printable } from '../../disk/terminal.ts';
import { ensureState } from '../../disk/write.ts';

/** The paths of two PEM files. */
export interface Certificate {
	key: string;
	cert: string;
}

const DAY = 24 * 60 * 60 * 1000;

function load<T>(file: string, setting: string, kind: string, parse: (pem: Buffer) => T): T {
	try {
		return parse(readFileSync(file));
	} catch (error) {
		const reason = codeOf(error) === 'ENOENT' ? 'does not exist' : `cannot be read as ${kind} in PEM format`;
		throw new UserError({
			file,
			message: `dev.browserSync.${setting} names a file that ${reason}.`,
			hint: 'Remove keyPath and certPath to use a certificate made by Themewright.',
		});
	}
}

/** Throws unless the files are a key and its certificate, and returns when that expires. */
export function checkCertificate({ key, cert }: Certificate): Date {
	const privateKey = load(key, 'keyPath', 'an unencrypted key', createPrivateKey);
	const certificate = load(cert, 'certPath', 'a certificate', (pem) => new X509Certificate(pem));
	if (certificate.checkPrivateKey(privateKey)) return new Date(certificate.validTo);
	throw new UserError({ file: key, message: 'dev.browserSync.keyPath is not the key of the certificate in certPath.' });
}

function isUsable(files: Certificate): boolean {
	try {
		return checkCertificate(files).getTime() > Date.now() + 7 * DAY;
	} catch {
		return false;
	}
}

/**
 * The certificate for localhost in a folder. A usable one is kept, since the user may have trusted it. It is not a
 * certificate authority, so a stolen key cannot be used to pose as another site.
 */
export async function localCertificate(folder: string): Promise<Certificate & { isNew: boolean }> {
	const files = { key: path.join(folder, 'localhost.key'), cert: path.join(folder, 'localhost.crt') };
	if (isUsable(files)) return { ...files, isNew: false };

	const { generate } = await import('selfsigned');
	const pems = await generate([{ name: 'commonName', value: 'Themewright localhost' }], {
		keyType: 'ec',
		algorithm: 'sha256',
		notBeforeDate: new Date(Date.now() - DAY),
		// Apple's systems refuse a certificate that lasts more than 825 days.
		notAfterDate: new Date(Date.now() + 800 * DAY),
		extensions: [
			{ name: 'basicConstraints', cA: false, critical: true },
			{ name: 'keyUsage', digitalSignature: true, critical: true },
			{ name: 'extKeyUsage', serverAuth: true },
			{
				name: 'subjectAltName',
				altNames: [
					{ type: 2, value: 'localhost' },
					{ type: 7, ip: '127.0.0.1' },
				],
			},
		],
	});
	mkdirSync(folder, { recursive: true });
	// A mode applies only to a file that is new.
	rmSync(files.key, { force: true });
	writeFileSync(files.key, pems.private, { mode: 0o600 });
	writeFileSync(files.cert, pems.cert);
	return { ...files, isNew: true };
}

/** The command that makes this system's browsers trust a certificate. */
export function trustCommand(cert: string, platform: NodeJS.Platform = process.platform): string {
	if (platform === 'win32') return `certutil -user -addstore Root "${cert}"`;
	const file = `'${cert.replaceAll("'", String.raw`'\''`)}'`;
	if (platform === 'darwin') return `security add-trusted-cert -p ssl -k ~/Library/Keychains/login.keychain-db ${file}`;
	return `certutil -d sql:$HOME/.pki/nssdb -A -t P,, -n "Themewright localhost" -i ${file}`;
}

export function projectCertificate({ paths }: Project): ReturnType<typeof localCertificate> {
	ensureState(paths.state);
	return localCertificate(path.join(paths.state, 'certificate'));
}

export function trustInstructions({ cert }: Certificate): string {
	return [
		'To make your browser trust it, run this once and restart the browser:',
		`\n  ${printable(trustCommand(cert))}\n`,
		...(process.platform === 'linux' ? ['certutil is in the package libnss3-tools, or nss-tools.'] : []),
		'Firefox keeps its own list: accept the warning that it shows on your first visit.',
	].join('\n');
}

/** The certificate that `dev` serves with: the user's own, or ours, which is made if need be. */
export async function certificateFor(project: Project): Promise<Certificate> {
	const { keyPath, certPath } = project.config.dev.browserSync;
	if (keyPath && certPath) {
		const own = { key: path.resolve(project.paths.root, keyPath), cert: path.resolve(project.paths.root, certPath) };
		checkCertificate(own);
		return own;
	}
	if (keyPath || certPath)
		throw new UserError({ message: 'Set both dev.browserSync.keyPath and certPath, or neither.' });
	const { isNew, ...ours } = await projectCertificate(project);
	if (isNew) console.log(`Made a certificate for localhost. ${trustInstructions(ours)}`);
	return ours;
}
