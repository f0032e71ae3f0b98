import type { Options } from 'yargs';
import { UserError } from '../disk/diagnostic.ts';
import { didYouMean } from '../disk/suggest.ts';
import type { Environment } from '../disk/terminal.ts';

export interface Flags {
	/** The words that are not flags: task names, and the folder for `init`. */
	words: string[];
	prod: boolean;
	cache: boolean;
	strict: boolean;
	verbose: boolean;
	verify: boolean;
	open: boolean;
	adopt: boolean;
	fix: boolean;
	tags: boolean;
	'dry-run'?: boolean;
	config?: string;
	cwd?: string;
	port?: number;
	name?: string;
	kind?: string;
	slug?: string;
	author?: string;
	to?: string;
	starter?: string;
	child?: string;
}

/** Every flag of ours, under the name that a user types. */
export const FLAGS = {
	prod: { type: 'boolean', describe: 'Minify, write no source maps, and name the zip for release.' },
	config: { type: 'string', describe: 'Read this config file last, over the others.' },
	cache: { type: 'boolean', describe: 'Ignore the cache, and compile everything afresh.' },
	strict: { type: 'boolean', describe: 'Fail on warnings too.' },
	verify: {
		type: 'boolean',
		describe: 'bundle: verify before anything in dist/ is replaced.',
	},
	verbose: { type: 'boolean', describe: 'List every file that is built, not only each pipeline.' },
	adopt: {
		type: 'boolean',
		describe: "Move another tool's files out of the outputs' way, into .themewright/replaced/.",
	},
	port: { type: 'string', describe: 'dev: serve on this port.' },
	open: { type: 'boolean', describe: 'dev: open the browser, logged in through a link that works once.' },
	fix: { type: 'boolean', describe: 'lint: fix what can be fixed.' },
	name: { type: 'string', describe: 'component, block: its name. init: the name of the theme.' },
	tags: { type: 'boolean', describe: 'component: let it expose template tags.' },
	kind: { type: 'string', describe: 'block: static, dynamic (default) or interactive.' },
	slug: { type: 'string', describe: "init: the theme's folder name and text domain." },
	author: { type: 'string', describe: "init: the theme's author." },
	'dry-run': { type: 'boolean', describe: 'init: show what it would write, and write nothing.' },
	to: { type: 'string', describe: 'bump: a version, or major, minor or patch.' },
	starter: { type: 'string', describe: 'init: the starter theme, classic or block.' },
	child: { type: 'string', describe: 'init: make a child of the theme with this folder name.' },
	cwd: { type: 'string', describe: 'Work on the project in this folder.' },
} as const satisfies Record<string, Options>;

/** Gulp's own flags, which reach us too. */
const GULP_FLAGS = {
	boolean: ['color', 'silent', 'S', 'continue', 'series', 'L', 'log-level'],
	string: ['gulpfile', 'f', 'require', 'preload'],
};

const isOurs = (name: string): name is keyof typeof FLAGS => Object.hasOwn(FLAGS, name);

/** yargs reads every value of a boolean but "true" as false, which would turn `--prod=yes` into a development build. */
function spellBoolean(argument: string): string {
	const [, name = '', value = ''] = /^--([a-z-]+)=(.*)$/s.exec(argument) ?? [];
	if (!isOurs(name) || FLAGS[name].type !== 'boolean') return argument;
	if (/^(true|1|yes|on)$/i.test(value)) return `--${name}`;
	if (/^(false|0|no|off)$/i.test(value)) return `--no-${name}`;
	throw new UserError({ message: `--${name} is on or off, but got "${value}".`, hint: `Write --${name} alone.` });
}

async function unknownFlag(name: string): Promise<UserError> {
	const known = Object.keys(FLAGS).map((flag) => (flag === 'cache' ? 'no-cache' : flag));
	const hint = (await didYouMean(name, known, '--')) ?? `The flags are --${known.join(', --')}.`;
	return new UserError({ message: `Unknown flag "--${name}".`, hint });
}

type Parsed = Record<string, unknown> & { _: (string | number)[] };

async function parse(args: readonly string[]): Promise<Parsed> {
	const { default: yargs } = await import('yargs');
	const parsed = yargs(args.map(spellBoolean))
		.parserConfiguration({
			'camel-case-expansion': false,
			'dot-notation': false,
			'duplicate-arguments-array': false,
			'parse-positional-numbers': false,
			'short-option-groups': false,
		})
		.options(FLAGS)
		.boolean(GULP_FLAGS.boolean)
		.string(GULP_FLAGS.string)
		.help(false)
		.version(false)
		.parseSync();
	for (const [name, value] of Object.entries<unknown>(parsed)) {
		if (isOurs(name)) {
			if (FLAGS[name].type === 'string' && !value) throw new UserError({ message: `--${name} needs a value.` });
		} else if (!['_', '$0', ...GULP_FLAGS.boolean, ...GULP_FLAGS.string].includes(name) && !/^L+$/.test(name)) {
			throw await unknownFlag(value === false ? `no-${name}` : name);
		}
	}
	return parsed;
}

/** A command line of words and our own switches, such as `bundle --prod`, which needs no parser. */
function readPlainly(args: readonly string[]): Parsed | undefined {
	const parsed: Parsed = { _: [] };
	for (const word of args) {
		const name = word.slice(2);
		if (word.startsWith('--') && isOurs(name) && FLAGS[name].type === 'boolean') parsed[name] = true;
		// yargs takes these two for the value of a switch.
		else if (word.startsWith('-') || /^(true|false)$/.test(word)) return undefined;
		else parsed._.push(word);
	}
	return parsed;
}

function parsePort(typed: string): number {
	if (/^\d+$/.test(typed) && Number(typed) <= 65535) return Number(typed);
	throw new UserError({ message: `--port takes a number up to 65535, but got "${typed}".` });
}

/** Reads a command line. What follows a lone `--` is left for the user's own tasks. */
export async function parseFlags(argv: readonly string[], env: Environment): Promise<Flags> {
	const args = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
	// Loading yargs takes as long as a build with nothing to do.
	const parsed = readPlainly(args) ?? (await parse(args));
	const { _: words, port, ...given } = parsed;
	if (given['dry-run'] && words[0] !== 'init')
		throw new UserError({ message: 'Only init has --dry-run.', hint: '"check" tries a release without writing it.' });
	return {
		words: words.map(String),
		prod: env.NODE_ENV === 'production',
		cache: true,
		strict: false,
		verbose: false,
		verify: env.THEMEWRIGHT_VERIFY === '1',
		open: false,
		adopt: false,
		fix: false,
		tags: false,
		...Object.fromEntries(Object.entries(given).filter(([name]) => isOurs(name))),
		...(typeof port === 'string' && { port: parsePort(port) }),
	};
}
