import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { runPhp } from '../../gulp/site/run-php.ts';
import { problemsOn } from '../support/browser.ts';
import { logIn, open, rowsWith, savePost, swapsStyles, template, THEME } from '../support/dev-theme.ts';
import {
	canInspectProcesses,
	devConfig,
	embeddedSiteOf,
	eventually,
	familyOf,
	startTask,
	stillRunning,
	styleOf,
} from '../support/dev.ts';
import { send } from '../support/loopback.ts';
import { makeProject, makeStarter } from '../support/project.ts';
import { requires } from '../support/requires.ts';
import { startWordPress } from '../support/wordpress.ts';

describe('dev with the starter, over HTTPS', () => {
	const setUp = requires('chromium');
	let project;
	let dev;
	setUp(async () => {
		project = makeStarter(devConfig({ https: true }));
		expect((await project.run(['cert'])).output).toMatch(/Made a certificate for localhost[^]*trust it/);
		dev = await startTask(project, 'dev');
	});
	afterAll(() => dev?.stop());

	test('shows the sample content in its places, under the certificate from cert, with nothing going wrong', async () => {
		expect(dev.url).toMatch(/^https:/);
		expect((await send(dev.url, '/', { ca: project.read('.themewright/certificate/localhost.crt') })).status).toBe(200);

		const page = await open(dev.url);
		const problems = problemsOn(page);
		await page.getByRole('main').getByRole('link', { name: 'A walk at low tide' }).first().click();
		await page.getByText('Can a dog make the crossing?').waitFor();
		await page.getByRole('banner').getByRole('link', { name: 'About' }).waitFor();
		await page.getByRole('complementary').getByText('Recent Posts').waitFor();
		expect(await page.content()).not.toMatch(/http:\/\/(localhost|127\.0\.0\.1)|wpadminbar/);
		await logIn(page, dev.url, dev.password);
		expect(problems).toEqual([]);
		expect(dev.output()).not.toMatch(/^(warning|error)/m);
	});

	test('a swapped sheet keeps its optional fonts, though they come late', async () => {
		const page = await open(dev.url);
		const devTools = await page.context().newCDPSession(page);
		const paintedWith = async () => {
			const { root } = await devTools.send('DOM.getDocument');
			await devTools.send('CSS.enable');
			const { nodeId } = await devTools.send('DOM.querySelector', { nodeId: root.nodeId, selector: 'main p' });
			return (await devTools.send('CSS.getPlatformFontsForNode', { nodeId })).fonts[0]?.familyName;
		};
		await page.route('**/*.woff2*', (route) => setTimeout(() => route.continue().catch(() => {}), 300));
		const sheet = 'theme/assets/css/src/global.css';
		project.write({ [sheet]: `${project.read(sheet)}\nbody { order: 7 }\n` });
		await eventually(async () => expect(await styleOf(page, 'body', 'order')).toBe('7'));
		await eventually(async () => expect(await paintedWith()).toMatch(/^Crimson/));
	});

	test("keeps the developer's edits and login through a kill, a clean and another start", async () => {
		await runPhp(
			embeddedSiteOf(project),
			`<?php update_option( 'blogname', 'My own title' ); wp_delete_post( get_page_by_path( 'about' )->ID, true );`,
		);
		const family = canInspectProcesses ? familyOf(dev.pid) : [];
		const { password } = dev;
		await dev.stop('SIGKILL');
		await eventually(() => expect(stillRunning(family)).toEqual([]));

		expect((await project.run(['clean'])).code).toBe(0);
		dev = await startTask(project.write(devConfig()), 'dev');
		expect(dev.password).toBe(password);
		expect((await send(dev.url, '/')).text).toContain('My own title');
		expect((await send(dev.url, '/about/')).status).toBe(404);
	});
});

describe("dev with the developer's own WordPress in a subfolder", () => {
	const setUp = requires('chromium', 'php');
	const project = makeProject(THEME);
	let site;
	let dev;
	setUp(async () => {
		site = await startWordPress({ themes: { 'another-name': project.root } });
		symlinkSync(path.dirname(site.content), path.join(site.content, '../blog'), 'junction');
		const home = `${site.url}/blog`;
		project.write({
			[path.relative(project.root, path.join(site.folder, 'wp-config.local.php'))]:
				`<?php define( 'WP_HOME', '${home}' ); define( 'WP_SITEURL', '${home}' );`,
		});
		dev = await startTask(project.write(devConfig({ proxyURL: home.replace('http://', '') })), 'dev');
	});
	afterAll(() => Promise.all([dev?.stop(), site?.stop()]));

	test('swaps styles and reloads under that folder, and starts no WordPress of its own', async () => {
		expect(dev.url).toBe(`http://localhost:${dev.port}/blog/`);
		const page = await open(`${dev.url}hello-world/`);
		expect(await page.locator('#main-css').getAttribute('href')).toContain(`${dev.url}wp-content/themes/another-name/`);
		await swapsStyles(project, page, '7px');
		project.write({ 'index.php': template('In a subfolder') });
		await page.getByRole('heading', { name: 'In a subfolder' }).waitFor();
		expect(project.exists('.themewright/site')).toBe(false);
		expect(dev.output()).not.toContain('a copy of the theme');
	});

	test("saves a post with the site's own address", async () => {
		const page = await open(dev.url);
		await logIn(page, dev.url, site.password);
		await savePost(page, dev.url, 1);
		expect(await site.php('return get_post( 1 )->post_content;')).toContain(`${site.url}/blog/added/`);
		expect(await rowsWith(site, `localhost:${dev.port}`)).toEqual([]);
	});
});
