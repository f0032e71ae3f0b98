// `deploy`, to folders and through a real OpenSSH, and onto a real WordPress with OPcache.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { chooseTarget } from '../../gulp/extensions/deploy/target.ts';
import { HEADER } from '../support/checks.ts';
import { eventually } from '../support/dev.ts';
import { COMMAND, makeProject, projectAt, scratchFolder, USER_ENV } from '../support/project.ts';
import { requires } from '../support/requires.ts';
import { startSshd } from '../support/sshd.ts';
import { startWordPress } from '../support/wordpress.ts';

const configFor = (live, more = {}) => ({
	'config/config.json': { theme: { name: 'Heron' }, check: { profile: 'client' }, deploy: { live }, ...more },
});

/** A theme, and a folder that stands for a site. With no maintenance mode there is nothing to wait for. */
function themeAndSite(host = '', files = {}, folder = 'www') {
	const site = projectAt(`${scratchFolder()}/${folder}`).write({
		'wp-includes/version.php': '',
		'wp-content/themes/index.php': '',
	});
	const config = configFor({ to: host + site.path('wp-content'), maintenance: false });
	const project = makeProject({ 'style.css': HEADER, 'inc/a.php': '<?php // one\n', ...config, ...files });
	const deploy = (...flags) => project.run(['deploy', '--to', 'live', ...flags], host ? sshd.env : {});
	return { project, site, deploy, live: projectAt(site.path('wp-content/themes/heron')) };
}

const passed = (text) => ({ code: 0, output: expect.stringMatching(text) });
const failed = (text) => ({ code: 1, output: expect.stringMatching(text) });

/** All in wp-content and its themes/, which shows what a deploy has left behind. */
const topOf = (site) => ['wp-content', 'wp-content/themes'].flatMap((folder) => fs.readdirSync(site.path(folder)));
const TIDY = ['.themewright-deployed.php', 'themes', 'heron', 'index.php'];

let sshd;
afterAll(() => sshd?.stop());

describe('the setting "to"', () => {
	const parse = (to) => chooseTarget({ config: { deploy: { a: { to } } }, paths: { root: '/work' } }, 'a');

	test.for([
		['web@example.test:/srv/a b/wp-content', { user: 'web', host: 'example.test' }, '/srv/a b/wp-content'],
		[
			'ssh://a@b.test@example.test:2222/~/wp-content',
			{ user: 'a@b.test', host: 'example.test', port: '2222' },
			'./wp-content',
		],
		['[::1]:-x;$(y)', { host: '::1' }, '-x;$(y)'],
		['./a:b/wp-content', undefined, '/work/a:b/wp-content'],
	])('%s is read as text', async ([to, login, folder]) => {
		const target = await parse(to);
		expect([target.login, target.folder]).toEqual([login, folder]);
	});

	test.for([
		'-oProxyCommand=x:/a',
		'-l@host:/a',
		'a;b:/c',
		'$(a)@host:/c',
		'web:secret@host:/a',
		'ssh://web:secret@host/a',
		'ftp://host/a',
		'host:',
	])('%s is refused', async (to) =>
		expect(parse(to)).rejects.toThrow(/^deploy\.a\.to (is not a folder|has a password)/),
	);
});

describe('to a folder', () => {
	test('it replaces a theme that was installed by hand, guards edits, and rolls back step by step', async () => {
		const { project, site, deploy, live } = themeAndSite('', { 'assets/css/src/a.css': 'a {\n\tcolor: red;\n}\n' });
		live.write({ 'style.css': HEADER.replace('1.0.0', '0.9.0'), 'old.php': 'by hand' });
		expect(await deploy('--dry-run')).toEqual(
			passed(/themes\/heron {2}0\.9\.0 to 1\.0\.0[^]*added {4}inc\/a\.php[^]*removed {2}old\.php/),
		);
		expect(site.list()).toHaveLength(4);

		expect(await deploy()).toEqual(passed(/Deployed to live/));
		expect(live.list()).toEqual(project.list('dist/heron'));
		expect(live.read('assets/css/a.min.css')).toMatch(/^a\{color:red\}/);
		expect(topOf(site)).toEqual(TIDY);

		live.write({ 'inc/a.php': 'hotfix', 'extra.php': 'new', error_log: 'noise' });
		project.write({ 'inc/a.php': '<?php // two\n' });
		expect(await deploy()).toEqual(failed(/deploy:\n.*extra\.php \(added\)\n.*inc\/a\.php \(changed\)\n\n/));
		expect(live.read('inc/a.php')).toBe('hotfix');
		live.write({ 'inc/a.php': '<?php // one\n' }).remove('extra.php');
		live.remove('error_log');
		expect(await deploy()).toEqual(passed(/changed {2}inc\/a\.php/));

		expect(await deploy('--rollback')).toEqual(passed(/Rolled back live/));
		expect(live.read('inc/a.php')).toContain('one');
		expect(await deploy('--rollback')).toEqual(passed(/1\.0\.0 to 0\.9\.0/));
		expect(live.list()).toEqual(['old.php', 'style.css']);
		expect(await deploy('--rollback')).toEqual(failed(/has nothing that the live release on live replaced/));

		live.write({ 'old.php': 'edited' });
		const [, kept] = /is in (\S+)\.$/m.exec((await deploy('--force')).output);
		expect(project.read(`${kept}themes/heron/old.php`)).toBe('edited');
	});

	test('it refuses what is no wp-content, a link, sources, and a release that fails a check', async () => {
		const { project, site, deploy, live } = themeAndSite();
		fs.symlinkSync(project.root, live.root);
		expect(await deploy('--force')).toEqual(failed(/is a link/));
		fs.unlinkSync(live.root);
		live.write({ 'package.json': { devDependencies: { themewright: '1' } } });
		expect(await deploy('--force')).toEqual(failed(/holds a project's sources/));
		expect(live.list()).toEqual(['package.json']);
		project.write(configFor({ to: site.root }));
		expect(await deploy()).toEqual(failed(/config\.json:\d+.*not a site's wp-content[^]*Add \/wp-content/));
		project.write({ 'inc/a.php': '<?php }' });
		expect((await deploy()).output).not.toContain('Deploying');
		expect(topOf(site)).toEqual(TIDY.slice(1));
	});

	test('it mends a swap that was cut short, once that deploy has been silent for a while', async () => {
		const { site, deploy, live } = themeAndSite();
		const [lock, staging] = ['wp-content/.themewright-lock', 'wp-content/themes/.themewright-0123456789abcdef'];
		site.write({
			[`${lock}/owner.json`]: { format: 1, id: 'a', machine: 'another', pid: 1 },
			[`${lock}/swapping`]: ['themes/heron'],
			[`${staging}/old-heron/old.php`]: 'old',
			[`${staging}/new-heron/new.php`]: 'new',
		});
		expect(await deploy('--rollback')).toEqual(failed(/Another deploy to this site is under way/));
		for (const name of ['owner.json', 'swapping', '']) fs.utimesSync(site.path(`${lock}/${name}`), 1000, 1000);
		expect(await deploy('--rollback')).toEqual(failed(/Its swap has been taken back/));
		expect(live.list()).toEqual(['old.php']);
		expect(topOf(site)).toEqual(TIDY.slice(1));
	});

	test('it sends all the projects, or the one of --only', async () => {
		const { project, site, deploy } = themeAndSite('', {
			'core/core.php': '<?php\n/*\nPlugin Name: Core\nText Domain: core\n*/\n',
			'config/config.local.json': { projects: ['core'] },
		});
		expect(await deploy('--only', 'core')).toEqual(passed(/plugins\/core {2}new/));
		expect(site.exists('wp-content/themes/heron')).toBe(false);
		project.write({ 'core/b.php': '<?php\n' });
		expect(await deploy()).toEqual(passed(/added {4}b\.php\n {2}themes\/heron {2}1\.0\.0 {2}new/));
		expect(await deploy('--rollback')).toEqual(passed(/themes\/heron was new in that deploy/));
		expect(site.exists('wp-content/plugins/core/b.php')).toBe(false);
	});
});

describe('over SFTP', () => {
	requires('openssh')(async () => (sshd = await startSshd()));

	test('names stay text, and a cut connection or a full disk leaves the old theme live and the site tidy', async () => {
		const odd = `-a "b" 'c' $(d) *[e] ü.txt`;
		const big = Buffer.from(Array.from({ length: 1_200_000 }, (_, index) => (index * index) % 251));
		const { project, site, deploy, live } = themeAndSite(
			'site:',
			{ [odd]: 'odd', 'big.bin': big, empty: '' },
			'a; b $(c) "d"',
		);
		expect(await deploy()).toEqual(passed(/Deployed/));
		expect([live.read(odd), live.read('empty'), live.bytes('big.bin').equals(big)]).toEqual(['odd', '', true]);

		project.write({ 'inc/a.php': '<?php // two\n' });
		const cut = await project.run(['deploy', '--to', 'live'], { ...sshd.env, CUT_AFTER: '60000' });
		expect(cut).toEqual(failed(/^ {2}themes\/heron.*\n.*inc\/a\.php\n\n[^]*The connection to site has ended/m));
		project.write(configFor({ to: `full:${site.path('wp-content')}`, maintenance: false }));
		expect(await deploy()).toEqual(failed(/Cannot write .*big\.bin[^]*disk has room/));
		expect(live.read('inc/a.php')).toContain('one');
		expect(topOf(site)).toEqual(TIDY);
	});

	test('a host whose key is not known is refused, whatever the SSH config allows', async () => {
		const { deploy, live } = themeAndSite('stranger:');
		expect(await deploy()).toEqual(failed(/Host key verification failed[^]*Log in once/));
		expect(live.exists('.')).toBe(false);
	});

	test('visitors never see a mixed page, nor a release that is fatal only on that site, even after a kill', async (context) => {
		const site = await startWordPress();
		onTestFinished(() => site.stop());
		if (site.runtime !== 'native') context.skip("needs the machine's PHP");
		site.addMustUsePlugin(
			'host',
			"ini_set( 'opcache.revalidate_freq', '2' ); ini_set( 'opcache.file_update_protection', '0' ); function of_this_site() {}",
		);
		expect(await site.php('return opcache_get_status()["opcache_enabled"];')).toBe(true);
		const release = (word, more = '') => ({
			'functions.php': `<?php const WORD = '${word}';\n`,
			'index.php': `<html><?php echo WORD; usleep( 50000 ); ?> ${word} <?php get_footer(); ?></html>`,
			'footer.php': `${word}<?php ${more}`,
		});
		const project = makeProject({
			'style.css': HEADER,
			...release('one'),
			...configFor({ to: `site:${site.content}`, url: site.url }),
		});
		await project.run(['bundle', '--prod']);
		await site.installTheme(project.path('dist/heron.zip'));
		const deploy = () => project.run(['deploy', '--to', 'live'], sshd.env);

		const seen = [];
		let isVisiting = true;
		const visiting = (async () => {
			while (isVisiting) {
				const reply = await site.fetch('/');
				const [body, { status }] = [await reply.text(), reply];
				const what = status === 200 ? body.replace(/<\/?html>/g, '') : status;
				if (what !== seen.at(-1)) seen.push(what);
				if (status !== 200) await new Promise((resolve) => setTimeout(resolve, 50));
			}
		})();
		onTestFinished(() => ((isVisiting = false), visiting));
		const showing = (words) => eventually(() => expect(seen.at(-1)).toBe(words));
		await showing('one one one');

		project.write(release('two'));
		const both = await Promise.all([deploy(), deploy()]);
		const [first, second] = both
			.map(({ output }) => output)
			.sort((a, b) => b.indexOf('Deployed to') - a.indexOf('Deployed to'));
		expect(first, second).toMatch(/Deployed to live\. \d+ pages checked/);
		expect(second).toMatch(/under way|up to date/);
		await showing('two two two');

		project.write(release('bad', "if ( function_exists( 'of_this_site' ) ) { of_no_site(); }"));
		expect(await deploy()).toEqual(failed(/old files have been put back[^]*The release breaks the site/));
		await showing('two two two');

		project.write(release('end'));
		const killed = spawn(process.execPath, [COMMAND, 'deploy', '--to', 'live'], {
			cwd: project.root,
			env: { ...USER_ENV, ...sshd.env },
		});
		await showing(503);
		killed.kill('SIGKILL');
		await once(killed, 'close');
		expect(await deploy()).toEqual(passed(/An earlier deploy was cut short/));
		await showing('end end end');
		isVisiting = false;
		await visiting;
		expect([...new Set(seen)]).toEqual(['one one one', 503, 'two two two', 'end end end']);
		expect(fs.readdirSync(`${site.content}/themes`).filter((name) => name.startsWith('.'))).toEqual([]);
	});
});
