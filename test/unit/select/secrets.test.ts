import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SECRET_NAMES, SUSPECT_NAMES } from '../../../gulp/select/secret-names.ts';
import { secretByName, secretOf } from '../../../gulp/select/secrets.ts';
import { execute, makeProject } from '../../support/project.ts';
import { needs } from '../../support/requires.ts';
import { LOOKALIKES, SECRETS } from '../../support/secrets.ts';

test('a secret is known by its name, its content, the config or what it links to, and a lookalike is none', async () => {
	const config = { dev: { browserSync: { keyPath: 'tls/mine', certPath: 'certs/cacert.pem' } } };
	const project = makeProject({ ...SECRETS, ...LOOKALIKES, 'tls/mine': '', 'config/config.local.json': config });
	symlinkSync('site.wpress', project.path('link.txt'));
	const { project: loaded } = await project.work(() => undefined);
	expect(project.list().filter((file) => secretOf(loaded, project.path(file), file))).toEqual(
		[...Object.keys(SECRETS), 'config/config.local.json', 'link.txt', 'tls/mine'].sort(),
	);
});

test('PHP reads the name rules as JavaScript does', async (context) => {
	needs(context, 'php');
	const names = Object.keys({ ...SECRETS, ...LOOKALIKES });
	const code = `[$rules, $names] = json_decode($argv[1]);
		$hits = fn($rules) => array_values(array_filter($names, fn($name) =>
			array_filter($rules, fn($rule) => preg_match("\\x01{$rule->pattern}\\x01i", $name))));
		echo json_encode(array_map($hits, $rules));`;
	const { output } = await execute('php', ['-r', code, JSON.stringify([[SECRET_NAMES, SUSPECT_NAMES], names])]);
	expect(JSON.parse(output)).toEqual([
		names.filter(secretByName),
		names.filter((name) => /\.(key|pem|sql)$/.test(name)),
	]);
});
