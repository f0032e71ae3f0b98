import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { configuredSecrets, secretOf } from '../../../../gulp/release/select/secrets.ts';
import { makeProject } from '../../../support/project.ts';
import { LOOKALIKES, SECRETS } from '../../../support/secrets.ts';

test('a secret is known by its name, its content, the config or what it links to, and a lookalike is none', async () => {
	const config = { dev: { browserSync: { keyPath: 'tls/mine', certPath: 'certs/cacert.pem' } } };
	const project = makeProject({ ...SECRETS, ...LOOKALIKES, 'tls/mine': '', 'config/config.local.json': config });
	symlinkSync('site.wpress', project.path('link.txt'));
	const { project: loaded } = await project.work(() => undefined);
	expect(project.list().filter((file) => secretOf(configuredSecrets(loaded), project.path(file), file))).toEqual(
		[...Object.keys(SECRETS), 'config/config.local.json', 'link.txt', 'tls/mine'].sort(),
	);
});
