// What a page posts is untrusted. test/e2e/dev-errors.test.ts has real errors in a real browser.
import { expect, onTestFinished, test, vi } from 'vitest';
import { ERRORS_PATH } from '../../../gulp/dev/server/page-state.ts';
import { Pages } from '../../../gulp/dev/server/pages.ts';
import { startProxy } from '../../../gulp/dev/server/proxy.ts';
import { ScriptErrors } from '../../../gulp/dev/server/script-errors.ts';
import { freePort } from '../../../gulp/site/port.ts';
import { send, serve } from '../../support/loopback.ts';
import { makeProject } from '../../support/project.ts';

async function reporting() {
	const project = makeProject({ 'a.js': 'one();\n'.repeat(50), '.hidden/a.js': 'one();', '../outside.js': 'one();' });
	const asked = [];
	const site = await serve(({ url }, reply) => {
		asked.push(url);
		reply.end(url === '/app/themes/any/a.js' ? project.read('a.js') : 'one();');
	});
	const [pages, shown, port] = [new Pages(), [], await freePort(0)];
	const paths = { root: project.root, theme: project.root };
	const scriptErrors = new ScriptErrors({ paths }, new URL(site.url), pages, (found) => shown.push(...found));
	const access = { hosts: [], secrets: [] };
	const proxy = await startProxy({ site: new URL(site.url), port, pages, scriptErrors, access, folders: [] });
	onTestFinished(proxy.stop);
	const url = `http://localhost:${port}`;
	const at = (file, line = 1) => [`${url}/app/themes/${file}`, line, 1];
	const postText = async (body, origin = url) =>
		(await send(url, ERRORS_PATH, { method: 'POST', headers: { origin }, body })).status;
	const post = (fields = {}, origin?) => {
		const report = { page: '/', revision: pages.state.revision, message: 'Aground', frames: [at('any/a.js')] };
		return postText(JSON.stringify({ ...report, ...fields }), origin);
	};
	return { project, pages, shown, asked, at, post, postText };
}

test('a message is one short line, with nothing that a terminal obeys', async () => {
	const { post, shown } = await reporting();
	await post({ message: `a\x1b[2J\x9b\u202e\r\nerror  b${'c'.repeat(5000)}` });
	expect(shown[0].message).toMatch(/^a\ufffd\[2J\ufffd\ufffd error bc{400,500}$/);
});

test('a report from another origin, a large one and a malformed one are refused', async () => {
	const { post, postText, shown } = await reporting();
	expect(await post({}, 'http://other.test')).toBe(403);
	expect(await post({ message: 'a'.repeat(40_000) })).toBe(413);
	for (const body of ['{', 'null', '[]']) expect(await postText(body)).toBe(400);
	for (const fields of [{ page: '__proto__' }, { message: 1 }, { frames: [['a', -1, 'b']] }, { frames: 'a' }])
		expect(await post(fields)).toBe(400);
	expect(shown).toEqual([]);
});

test('no file is shown but one of the theme that the site serves at that address', async () => {
	const { post, at, shown, asked } = await reporting();
	for (const file of ['parent/a.js', 'any/.hidden/a.js', 'any/..%2Foutside.js', 'any/index.php'])
		expect(await post({ frames: [at(file)] })).toBe(204);
	expect([shown, asked]).toEqual([[], ['/app/themes/parent/a.js']]);
});

test('a flood is cut off, and gives twenty findings at most', async () => {
	const { post, at, shown } = await reporting();
	vi.setSystemTime(Date.now());
	onTestFinished(() => void vi.useRealTimers());
	const statuses = [];
	for (let count = 0; count < 101; count++) statuses.push(await post({ frames: [at('any/a.js', (count % 50) + 1)] }));
	expect([statuses.slice(-2), shown.length]).toEqual([[204, 429], 20]);
});

test('a page that still runs an older script is not heard about that script', async () => {
	const { post, pages, shown } = await reporting();
	pages.update({ reload: true, styles: [], errors: [] });
	await post({ revision: 1 });
	expect(shown).toEqual([]);
	await post({ revision: pages.state.reload - 0.5 });
	expect(shown).toHaveLength(1);
});
