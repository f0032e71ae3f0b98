import { expect, test, vi } from 'vitest';
import { loadProject } from '../../../gulp/config/project.ts';
import { holdPort, portFor } from '../../../gulp/dev/server/proxy.ts';
import { whenConfigIsValid } from '../../../gulp/dev/watch/session.ts';
import { freePort } from '../../../gulp/site/port.ts';
import { send } from '../../support/loopback.ts';
import { makeProject } from '../../support/project.ts';

test('the usual port gives way to the next while another dev is starting on it, and one that was asked for does not', async () => {
	const usual = await freePort(0);
	const release = await holdPort(usual);
	expect(await send(`http://127.0.0.1:${usual}`, '/')).toMatchObject({ status: 503, headers: { refresh: '2' } });
	const { root } = makeProject({ 'config/config.json': { dev: { browserSync: { bypassPort: usual } } } });
	expect(await portFor(await loadProject({ root }), usual)).toBeGreaterThan(usual);
	await expect(portFor(await loadProject({ root }))).rejects.toThrow('is taken');
	await expect(portFor(await loadProject({ root, args: ['--port', `${usual}`] }), usual)).rejects.toThrow('is taken');
	await release();
});

test('a config that is broken at the start is shown and waited for, and a wrong flag is not', async () => {
	vi.spyOn(console, 'log').mockImplementation(() => undefined);
	const project = makeProject({ 'config/config.json': '{ "paths": ' });
	const session = (args = []) => ({ reopen: () => loadProject({ root: project.root, args }) });
	const edits = [{ paths: { dist: 5 } }, { paths: { dist: 'out' } }];
	const { paths } = await whenConfigIsValid(session(), () => project.write({ 'config/config.json': edits.shift() }));
	expect(paths.dist).toBe(project.path('out'));
	await expect(whenConfigIsValid(session(['--nonsense']), () => undefined)).rejects.toThrow('Unknown flag');
});
