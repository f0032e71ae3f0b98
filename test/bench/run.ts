// `npm run bench [-- GROUP… | all] [--runs N]`. It prints the rows of docs/performance.md, which has the method.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';
import { initAsyncCompiler, Logger } from 'sass-embedded';
import { installTools, TOOLS } from './install.ts';
import { COMMON_MODULE, PARTIAL, SHEET } from './main-theme.ts';
import { compare, measureFirstPage, measureSaves, median } from './measure.ts';
import { mainTheme, onStarter, tenBlocks, tenProjects, themeAt, viteCommand, wpScriptsCommand } from './projects.ts';
import { writeFiles } from './theme.ts';

const { values, positionals } = parseArgs({
	options: { runs: { type: 'string', default: '5' } },
	allowPositionals: true,
});
const RUNS = Number(values.runs);
const { ours, theirs, gulp, wpScripts } = TOOLS;
const BUNDLE = [gulp, 'bundle', '--prod'];

const time = (ms) => (ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(ms < 10_000 ? 2 : 1)} s`);
const megabytes = (amount) => `${Math.round(amount)} MB`;
const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

/** A row of the table. Of two figures, the target is for their ratio. */
function row(work, unit, [own, other], target?) {
	const value = other === undefined ? own : own / other;
	const figures = other === undefined ? [unit(own), ''] : [`${unit(own)}, ${unit(other)}`, value.toFixed(2)];
	const goal = target ? `${other === undefined ? unit(target) : target}${value > target ? ', missed' : ''}` : '';
	console.log(`| ${[work, ...figures, goal].join(' | ')} |`.replaceAll('|  |', '| |').replaceAll('|  |', '| |'));
}

const gzippedScripts = (folder) =>
	fs
		.readdirSync(folder)
		.filter((name) => name.endsWith('.js'))
		.reduce((sum, name) => sum + gzipSync(fs.readFileSync(path.join(folder, name))).length, 0);

/** Each group measures some things side by side, and prints its rows. */
const GROUPS = {
	async cold() {
		const commands = [{ root: mainTheme(), args: [gulp, 'build', '--prod'], cold: true }, viteCommand()];
		const [own, vite, peer] = await compare(RUNS, [...commands, wpScriptsCommand('build')]);
		row('Cold `build --prod`, against `vite build`', time, [own.ms, vite.ms], 2);
		row('The same, against `wp-scripts build`', time, [own.ms, peer.ms], 0.25);
		row('Peak memory of that build', megabytes, [own.megabytes], 600);
		const folders = [path.join(commands[0].root, 'theme/assets/js'), path.join(commands[1].root, 'dist/assets')];
		row("Its scripts, gzipped, against Vite's", kilobytes, folders.map(gzippedScripts), 1.05);
	},

	async save() {
		const root = mainTheme();
		const sass = await initAsyncCompiler();
		const options = { loadPaths: [TOOLS.libraries], sourceMap: true, logger: Logger.silent };
		const partial = {
			source: PARTIAL,
			line: (mark) => `.${mark} { left: 0 }\n`,
			folder: 'theme/assets/css',
			outputs: [/^main\.min\.css$/],
			beside: () => sass.compileAsync(path.join(root, SHEET), options),
		};
		const module = { source: COMMON_MODULE, line: (mark) => `document.body.classList.add( '${mark}' );\n` };
		const watch = { root, args: [gulp, 'watch'], ready: /Watching for changes/ };
		const inShared = { ...module, folder: 'theme/assets/js', outputs: [/^shared-.*\.js$/] };
		const [sheet, own] = await measureSaves(watch, 2 * RUNS + 1, [partial, inShared]).finally(() => sass.dispose());
		const inBoth = { ...module, folder: 'build', outputs: [/^gallery\.js$/, /^slider\.js$/] };
		const [peer] = await measureSaves(wpScriptsCommand('start'), 2 * RUNS + 1, [inBoth]);
		row(
			'A saved Sass partial, until its stylesheet is written, against Sass alone',
			time,
			[sheet.ms, sheet.besideMs],
			2.5,
		);
		row('A saved module of two entries, against `wp-scripts start`', time, [own.ms, peer.ms], 0.6);
	},

	async dev() {
		const command = { root: mainTheme(), args: [gulp, 'dev'] };
		// The first start on a machine fetches WordPress.
		await measureFirstPage(command);
		const [first, later] = [[], []];
		for (let round = 0; round < Math.min(RUNS, 3); round++) {
			first.push(await measureFirstPage({ ...command, cold: true }));
			later.push(await measureFirstPage(command));
		}
		row('From `dev` to the first page, in a new clone', time, [median(first)]);
		row('The same on a later start', time, [median(later)]);
	},

	async unchanged() {
		const empty = path.join(ours, 'empty');
		writeFiles(empty, { 'gulpfile.mjs': 'export async function nothing() {}\n' });
		const [build, nothing] = await compare(RUNS, [
			{ root: mainTheme(), args: [gulp, 'build'] },
			{ root: empty, args: [gulp, 'nothing'] },
		]);
		row('`build` with nothing changed, against an empty Gulp task', time, [build.ms, nothing.ms]);
	},

	async projects() {
		const [ten, one] = await compare(RUNS, [
			{ root: await tenProjects(), args: [gulp, 'build'] },
			{ root: await themeAt('small'), args: [gulp, 'build'] },
		]);
		row('`build` with nothing changed in ten projects, against one of them', time, [ten.ms, one.ms]);
	},

	async blocks() {
		const [own, peer] = await compare(RUNS, [
			{ root: tenBlocks(ours), args: [gulp, 'blocks', '--prod'], cold: true },
			{
				root: tenBlocks(theirs),
				args: [wpScripts, 'build', '--experimental-modules', '--blocks-manifest'],
				cold: true,
			},
		]);
		row('Cold `blocks --prod` on ten blocks, against `wp-scripts build`', time, [own.ms, peer.ms], 0.7);
	},

	async large() {
		const [large, small] = await compare(RUNS, [
			{ root: await themeAt('large', { scale: 10, photographs: true }), args: BUNDLE, cold: true },
			{ root: await themeAt('small', { photographs: true }), args: BUNDLE, cold: true },
		]);
		row('Cold `bundle --prod` on a theme with 200 photographs, against a tenth of it', time, [large.ms, small.ms]);
		row('The peak memory of those two', megabytes, [large.megabytes, small.megabytes], 3);
	},

	async video() {
		const root = await themeAt('video', { videoMegabytes: 500 });
		const [withVideo, without] = await compare(0, [
			{ root, args: BUNDLE, cold: true },
			{ root: await themeAt('small'), args: BUNDLE, cold: true },
		]);
		fs.rmSync(root, { recursive: true });
		row('Memory that 500 MB of video adds', megabytes, [withVideo.megabytes - without.megabytes], 150);
	},

	async verify() {
		const [plain, verified] = await compare(RUNS, [
			onStarter('classic', 'bundle'),
			onStarter('classic', 'bundle', '--verify'),
		]);
		row("Time that `--verify` adds, against the starter's cold bundle", time, [verified.ms - plain.ms, plain.ms], 1.5);
	},

	async browser() {
		const [bundle, compared, classic, classicInBrowser, block, blockInBrowser] = await compare(RUNS, [
			onStarter('classic', 'bundle'),
			{ ...onStarter('classic', 'compare', '--strict'), cold: false },
			onStarter('classic', 'verify'),
			onStarter('classic', 'verify', '--browser'),
			onStarter('block', 'verify'),
			onStarter('block', 'verify', '--browser'),
		]);
		const added = classicInBrowser.ms - classic.ms;
		row("Time that the browser adds to the starter's `verify`, against its cold bundle", time, [added, bundle.ms], 10);
		row('The same for the block starter', time, [blockInBrowser.ms - block.ms, bundle.ms], 20);
		row('`compare` on the starter, against its cold bundle', time, [compared.ms, bundle.ms], 15);
	},
};

const named = positionals.length > 0 ? positionals : ['cold', 'save', 'dev'];
const wanted = named.includes('all') ? Object.keys(GROUPS) : named;
if (!wanted.every((name) => name in GROUPS) || !(Number.isInteger(RUNS) && RUNS > 0)) {
	console.error(`Name "all" or any of ${Object.keys(GROUPS).join(', ')}. --runs takes a whole number.`);
	process.exit(1);
}
// An exit lets measure.ts end what is running.
process.on('SIGINT', () => process.exit(130));
installTools();
const memory = Math.round(os.totalmem() / 2 ** 30);
console.log(
	`\n${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${memory} GiB, Node ${process.version}; medians of ${RUNS}\n`,
);
console.log('| Work | Figures | Ratio | Target |\n| --- | --- | --- | --- |');
for (const name of wanted) await GROUPS[name]();
