// Each task's flags and an example, for `--help` and for docs/tasks.md.
import type { FLAGS } from '../config/flags.ts';

/** The word that stands for a flag's value comes first, where it has one. */
export type FlagTexts = Partial<Record<keyof typeof FLAGS, string | [value: string, text: string]>>;

export const FOR_EVERY_TASK: FlagTexts = {
	only: ['SLUG', 'Work on one of several projects.'],
	config: ['FILE', 'Read this config file last, over the others.'],
	cwd: ['FOLDER', 'Work on the project in this folder.'],
	strict: 'Fail on warnings too.',
	verbose: 'List every file, and the packages in each script.',
};

export const BUILDING: FlagTexts = {
	prod: 'Build for production: minify, and write no source maps.',
	cache: 'Ignore the cache, and build everything again.',
	adopt: 'Replace the files that another build tool wrote. They are kept in .themewright/replaced/.',
};

const browser = 'Try the pages in a browser too, and fail if there is none. --no-browser uses none.';
const verify = 'Try the zip in a fresh WordPress first.';
const author: FlagTexts['author'] = ['NAME', 'Its author.'];
const slug: FlagTexts['slug'] = ['SLUG', 'Its folder name and text domain. By default it is made from the name.'];
const IN: FlagTexts = { in: ['SLUG', 'Put it in this one of several projects.'] };

const building = (task: string, more: FlagTexts = {}): [string, FlagTexts] => [
	`${task} --prod`,
	{ ...more, ...BUILDING },
];

export const USAGE: Record<string, [example: string, flags: FlagTexts]> = {
	init: [
		'init blue-heron --name "Blue Heron" --rename',
		{
			name: ['NAME', "The theme's name."],
			slug,
			author,
			rename: "Write the theme's real names in the sources, and not placeholders.",
			starter: ['KIND', 'The starter theme: classic (the default) or block.'],
			child: ['PARENT', 'Make a child of the theme with this folder name.'],
			'dry-run': 'Show what it would write, and write nothing.',
		},
	],
	dev: [
		'dev --open',
		{ port: ['NUMBER', 'Serve on this port.'], open: 'Open the site in your browser, logged in.', ...BUILDING },
	],
	watch: ['watch', BUILDING],
	build: building('build'),
	check: ['check --prod --strict', BUILDING],
	verify: building('verify', { browser }),
	bundle: building('bundle', {
		verify,
		browser: 'With --verify: try the pages in a browser too, and fail if there is none.',
	}),
	compare: [
		'compare --prod --against 1.2.0',
		{ against: ['ZIP', 'The zip, or the version, to compare with. By default it is the last zip.'], ...BUILDING },
	],
	deploy: [
		'deploy --to staging',
		{
			to: ['SITE', 'The name of a site under "deploy" in the config.'],
			'dry-run': 'Show the files that would change, and send nothing.',
			rollback: 'Bring back what the last deploy replaced.',
			force: 'Also replace files that were edited on the server.',
			verify,
		},
	],
	styles: building('styles'),
	scripts: building('scripts'),
	blocks: building('blocks'),
	images: ['images', BUILDING],
	copy: ['copy', BUILDING],
	pot: ['pot', {}],
	translations: ['translations --update', { update: 'First merge the new and changed strings into each .po file.' }],
	lint: ['lint --fix', { fix: 'Fix what can be fixed.' }],
	clean: ['clean', {}],
	cert: ['cert', {}],
	bump: ['bump --to minor', { to: ['VERSION', 'A version such as 1.2.0, or major, minor or patch.'] }],
	rename: ['rename --dry-run', { 'dry-run': 'List the changes, and make none.' }],
	component: [
		'component --name Reading_Time --tags',
		{ name: ['NAME', "The component's name."], tags: 'Let it offer template tags.', ...IN },
	],
	block: [
		'block --name opening-hours --kind static',
		{ name: ['NAME', "The block's name."], kind: ['KIND', 'static, dynamic (the default) or interactive.'], ...IN },
	],
	plugin: ['plugin --name "Heron Core"', { name: ['NAME', "The plugin's name."], slug, author }],
	pull: [
		'pull --dry-run',
		{
			'dry-run': 'Show the changes, and make none.',
			variation: ['NAME', 'Save the global styles as styles/NAME.json, and not in theme.json.'],
			force: "Take the Site Editor's version where a file has changed too.",
		},
	],
	snapshot: ['snapshot --to site.zip', { to: ['FILE', 'A .zip for a colleague, or an .xml for a live site.'] }],
	restore: ['restore --from site.zip', { from: ['FILE', 'A snapshot, or a WordPress export.'] }],
	wp: ['wp post list', { run: ['"ARGS"', 'Under Gulp: the arguments for WP-CLI, in quotes.'] }],
};

/** Each flag as it is typed, with what it does. */
export const flagRows = (flags: FlagTexts): [flag: string, text: string][] =>
	Object.entries(flags).map(([name, given]) => {
		const [value, text] = typeof given === 'string' ? [undefined, given] : given;
		return [[`--${name === 'cache' ? 'no-cache' : name}`, value].filter(Boolean).join(' '), text];
	});

export const INIT = 'Start a new theme, or set up the one that is there.';
