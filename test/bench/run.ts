// `npm run bench [-- cold warm dev large video sheet verify browser blocks] [--runs N]`. The method is in docs/performance.md.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { starterFiles } from '../../gulp/commands/init/starter.ts';
import { packageFile } from '../../gulp/disk/installation.ts';
import { launchBrowser } from '../support/browser.ts';
import { startWordPress, TEST_CORE } from '../support/wordpress.ts';
import { installTools, TOOLS } from './install.ts';
import { measureCommand, measureDev, median } from './measure.ts';
import { plainTheme, tenBlocks, themeAt, viteCommand, wpScriptsCommand } from './projects.ts';
import { hugeSheet, makeCold, writeFiles } from './theme.ts';

const { values, positionals } = parseArgs({
	options: { runs: { type: 'string', default: '5' } },
	allowPositionals: true,
});
const RUNS = Number(values.runs);
const hasPeers = positionals.length === 0 || positionals.some((name) => /^(cold|blocks)$/.test(name));
installTools(hasPeers);
const { ours, theirs, gulp, wpScripts } = TOOLS;
const BUNDLE = [gulp, 'bundle', '--prod'];

/** Runs the commands in turn, so that a slow minute of the machine falls on all alike. The first round only warms the disk. */
function compare(commands) {
	const samples = Object.entries(commands).map(([label, command]) => ({ label, ...command, results: [] }));
	for (let round = 0; round <= RUNS; round++) {
		for (const { root, args, cold, results } of samples) {
			if (cold) makeCold(root);
			const result = measureCommand(root, args);
			if (round > 0) results.push(result);
		}
	}
	return samples.map(({ label, results }) => {
		const [ms, megabytes] = ['ms', 'megabytes'].map((key) => median(results.map((result) => result[key])));
		console.log(`  ${label.padEnd(52)} ${(ms / 1000).toFixed(2).padStart(6)} s ${megabytes.toFixed(0).padStart(5)} MB`);
		return { ms, megabytes };
	});
}

const ratios = [];
const judge = (label, value, target?) => ratios.push({ label, value, target });

/** A cold production run of a task on a starter. */
function onStarter(kind, ...words) {
	const root = path.join(ours, `starter-${kind}`);
	fs.rmSync(root, { recursive: true, force: true });
	writeFiles(root, {
		...starterFiles({ kind }),
		'.browserslistrc': fs.readFileSync(packageFile('.browserslistrc')),
		'config/config.json': JSON.stringify({
			theme: { name: 'Blue Heron' },
			dev: { wordpress: { core: TEST_CORE, runtime: 'native' } },
		}),
	});
	// Gulp 4 has a --verify of its own.
	return { root, args: [path.join(ours, 'node_modules/themewright/lib/cli.js'), ...words, '--prod'], cold: true };
}

const GROUPS = {
	async cold() {
		const [own, peer, , ownTyped, peerTyped, assets, byVite] = compare({
			'bundle --prod, cold, no photographs': { root: await themeAt('small'), args: BUNDLE, cold: true },
			'wp-scripts build': await wpScriptsCommand('small'),
			'plain gulpfile, assets alone': { root: await plainTheme(), args: [gulp, 'build', '--prod'], cold: true },
			'bundle --prod, cold, all scripts in TypeScript': {
				root: await themeAt('typed', { typescript: true }),
				args: BUNDLE,
				cold: true,
			},
			'wp-scripts build, all scripts in TypeScript': await wpScriptsCommand('typed', { typescript: true }),
			'styles and scripts --prod, cold, in TypeScript': {
				root: await themeAt('assets', { typescript: true }),
				args: [gulp, 'styles', 'scripts', '--prod'],
				cold: true,
			},
			'vite build, in TypeScript': await viteCommand('typed', { typescript: true }),
		});
		judge('Cold bundle / wp-scripts build', own.ms / peer.ms, 0.9);
		judge('The same with TypeScript', ownTyped.ms / peerTyped.ms);
		judge('Cold styles and scripts / vite build', assets.ms / byVite.ms);
	},

	blocks() {
		const [own, peer] = compare({
			'blocks --prod, cold, ten blocks': { root: tenBlocks(ours), args: [gulp, 'blocks', '--prod'], cold: true },
			'wp-scripts build': {
				root: tenBlocks(theirs),
				args: [wpScripts, 'build', '--experimental-modules', '--blocks-manifest'],
				cold: true,
			},
		});
		judge('Ten blocks / wp-scripts build', own.ms / peer.ms, 0.7);
	},

	async warm() {
		const empty = path.join(ours, 'empty');
		writeFiles(empty, { 'gulpfile.mjs': 'export async function nothing() {}\n' });
		const [nothing, build, bundle, inClone] = compare({
			'an empty gulp task': { root: empty, args: [gulp, 'nothing'] },
			'build, nothing changed': { root: await themeAt('built', { photographs: true }), args: [gulp, 'build'] },
			'bundle --prod, nothing changed': { root: await themeAt('bundled', { photographs: true }), args: BUNDLE },
			'build in this clone, nothing changed': {
				root: packageFile(),
				args: [packageFile('node_modules/gulp/bin/gulp.js'), 'build'],
			},
		});
		judge('Unchanged build / empty task', build.ms / nothing.ms, 1.8);
		judge('The same in a clone', inClone.ms / nothing.ms, 1.8);
		judge('Unchanged bundle / empty task', bundle.ms / nothing.ms);
	},

	async dev() {
		const stage = { site: await startWordPress(), browser: await launchBrowser(), edits: 2 * RUNS + 1 };
		const measure = async (label, root) => {
			const times = await measureDev(root, [gulp, 'dev'], stage);
			console.log(`  ${label.padEnd(52)} style ${times.style} ms, script ${times.script} ms`);
			return times;
		};
		try {
			const own = await measure('dev', await themeAt('small', { photographs: true }));
			const plain = await measure('plain gulpfile', await plainTheme());
			const large = await measure('dev, ten times the theme', await themeAt('large', { scale: 10, photographs: true }));
			for (const kind of ['style', 'script']) {
				judge(`Saving a ${kind} / plain gulpfile`, own[kind] / plain[kind], 1 / 3);
				judge(`Saving a ${kind}, large / small theme`, large[kind] / own[kind], 1.5);
			}
		} finally {
			await Promise.all([stage.site.stop(), stage.browser.close()]);
		}
	},

	async large() {
		for (const photographs of [true, false]) {
			const kind = photographs ? 'with photographs' : 'no photographs';
			const [small, large] = compare({
				[`bundle --prod, cold, ${kind}`]: { root: await themeAt('small', { photographs }), args: BUNDLE, cold: true },
				'the same, ten times the theme': {
					root: await themeAt('large', { scale: 10, photographs }),
					args: BUNDLE,
					cold: true,
				},
			});
			judge(`Large / small theme, memory, ${kind}`, large.megabytes / small.megabytes, 3);
		}
	},

	async video() {
		const root = await themeAt('video', { videoMegabytes: 500 });
		const [without, withVideo] = compare({
			'bundle --prod, cold, no photographs': { root: await themeAt('small'), args: BUNDLE, cold: true },
			'the same with 500 MB of video': { root, args: BUNDLE, cold: true },
		});
		fs.rmSync(root, { recursive: true });
		judge('Memory added by the video, in MB', withVideo.megabytes - without.megabytes, 150);
	},

	async sheet() {
		const root = await themeAt('sheet');
		writeFiles(root, { 'theme/assets/css/src/huge.css': hugeSheet() });
		const results = compare({
			'styles --prod, with a sheet of 5 MB': { root, args: [gulp, 'styles', '--prod'], cold: true },
			'the same in development': { root, args: [gulp, 'styles'], cold: true },
		});
		judge('Peak memory for that sheet, in MB', Math.max(...results.map(({ megabytes }) => megabytes)));
	},

	verify() {
		const [plain, verified] = compare({
			'the starter: bundle --prod, cold': onStarter('classic', 'bundle'),
			'the same with --verify': onStarter('classic', 'bundle', '--verify'),
		});
		judge('Time that --verify adds / cold bundle', verified.ms / plain.ms - 1, 1.5);
	},

	browser() {
		const [bundle, compared, classic, classicInBrowser, block, blockInBrowser] = compare({
			'the starter: bundle --prod, cold': onStarter('classic', 'bundle'),
			'the same: compare with that zip': { ...onStarter('classic', 'compare', '--strict'), cold: false },
			'the starter: verify': onStarter('classic', 'verify'),
			'the same with --browser': onStarter('classic', 'verify', '--browser'),
			'the block starter: verify': onStarter('block', 'verify'),
			'the block starter: verify --browser': onStarter('block', 'verify', '--browser'),
		});
		judge('Time that the browser adds / cold bundle', (classicInBrowser.ms - classic.ms) / bundle.ms, 10);
		judge('The same for the block starter', (blockInBrowser.ms - block.ms) / bundle.ms, 20);
		judge('compare / cold bundle', compared.ms / bundle.ms, 15);
	},
};

const memory = Math.round(os.totalmem() / 2 ** 30);
console.log(
	`\n${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${memory} GiB, Node ${process.version}; medians of ${RUNS}`,
);
for (const name of positionals.length > 0 ? positionals : Object.keys(GROUPS)) {
	if (!(name in GROUPS)) throw new Error(`The groups are ${Object.keys(GROUPS).join(', ')}.`);
	console.log(`\n${name}`);
	await GROUPS[name]();
}
console.log('\nratios');
for (const { label, value, target } of ratios) {
	const verdict = target ? `  target ${Number(target.toFixed(2))}${value > target ? '  MISSED' : ''}` : '';
	console.log(`  ${label.padEnd(52)} ${value.toFixed(2).padStart(6)}${verdict}`);
}
