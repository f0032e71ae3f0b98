import { X509Certificate } from 'node:crypto';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { checkCertificate, localCertificate, trustCommand } from '../../../gulp/dev/server/certificate.ts';
import { scratchFolder } from '../../support/project.ts';

test('the certificate is for localhost alone, and cannot sign others', async () => {
	const { key, cert } = await localCertificate(scratchFolder());
	expect(new X509Certificate(readFileSync(cert))).toMatchObject({
		ca: false,
		subjectAltName: 'DNS:localhost, IP Address:127.0.0.1',
	});
	if (process.platform !== 'win32') expect(statSync(key).mode & 0o777).toBe(0o600);
});

test('it is kept while it is good, and made again when it is damaged or has expired', async () => {
	const folder = scratchFolder();
	const { key } = await localCertificate(folder);
	expect((await localCertificate(folder)).isNew).toBe(false);
	writeFileSync(key, 'damaged');
	expect((await localCertificate(folder)).isNew).toBe(true);

	vi.setSystemTime(Date.now() + 900 * 24 * 60 * 60 * 1000);
	onTestFinished(() => void vi.useRealTimers());
	expect((await localCertificate(folder)).isNew).toBe(true);
});

test("the user's own files are checked, and the error names the setting", async () => {
	const [a, b] = [await localCertificate(scratchFolder()), await localCertificate(scratchFolder())];
	expect(() => checkCertificate({ key: `${a.key}x`, cert: a.cert })).toThrow(
		'keyPath names a file that does not exist',
	);
	expect(() => checkCertificate({ key: a.key, cert: a.key })).toThrow(
		'certPath names a file that cannot be read as a certificate',
	);
	expect(() => checkCertificate({ key: b.key, cert: a.cert })).toThrow('is not the key of the certificate');
});

test('a path stays one word in the command that trusts it', () => {
	expect(trustCommand("/Baker's $HOME/a.crt", 'darwin')).toContain(String.raw` '/Baker'\''s $HOME/a.crt'`);
	expect(trustCommand('C:\\My Theme\\a.crt', 'win32')).toContain(' "C:\\My Theme\\a.crt"');
});
