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
	rollback?: boolean;
	rename?: boolean;
	browser?: boolean;
	against?: string;
	/** The slug of the one project to work on. */
	only?: string;
	in?: string;
	config?: string;
	cwd?: string;
	port?: number;
	name?: string;
	kind?: string;
	slug?: string;
	author?: string;
	to?: string;
	from?: string;
	run?: string;
	starter?: string;
	child?: string;
	variation?: string;
	force?: boolean;
	update?: boolean;
	/** The values of the flags that extensions declare. */
	ofExtensions: Readonly<Record<string, string | number | boolean | undefined>>;
}

/** Every flag of ours, under the name that a user types. tasks/usage.ts says what each does. */
export const FLAGS = {
	prod: 'boolean',
	config: 'string',
	cache: 'boolean',
	strict: 'boolean',
	only: 'string',
	verify: 'boolean',
	browser: 'boolean',
	against: 'string',
	verbose: 'boolean',
	adopt: 'boolean',
	port: 'string',
	open: 'boolean',
	fix: 'boolean',
	name: 'string',
	in: 'string',
	tags: 'boolean',
	kind: 'string',
	slug: 'string',
	author: 'string',
	'dry-run': 'boolean',
	rename: 'boolean',
	to: 'string',
	rollback: 'boolean',
	from: 'string',
	run: 'string',
	starter: 'string',
	child: 'string',
	variation: 'string',
	force: 'boolean',
	update: 'boolean',
	cwd: 'string',
} as const satisfies Record<string, FlagType>;

/** Gulp's own flags, which reach us too. */
const GULP_FLAGS = {
	boolean: ['color', 'silent', 'S', 'continue', 'series', 'L', 'log-level'],
	string: ['gulpfile', 'f', 'require', 'preload'],
};

export type FlagType = 'string' | 'boolean' | 'number';

/** The flags of an extension's task. */
export interface TaskFlags {
	task: string;
	flags: Readonly<Record<string, FlagType>>;
}

/** A mistake on the command line, for which the command exits with 2. */
export class UsageError extends UserError {}

/** These steer every task, and so also the bundle that an extension's task asks for. */
const GENERAL = ['prod', 'config', 'cache', 'strict', 'verify', 'verbose', 'adopt', 'cwd'];

const isOurs = (name: string): name is keyof typeof FLAGS => Object.hasOwn(FLAGS, name);

type Types = Record<string, FlagType>;

/** yargs reads every value of a boolean but "true" as false, which would turn `--prod=yes` into a development build. */
function spellBoolean(argument: string, types: Types, errors: UsageError[]): string {
	const [, name = '', value = ''] = /^--([^=]+)=(.*)$/s.exec(argument) ?? [];
	if (types[name] !== 'boolean') return argument;
	if (/^(true|1|yes|on)$/i.test(value)) return `--${name}`;
	if (!/^(false|0|no|off)$/i.test(value))
		errors.push(
			new UsageError({ message: `--${name} is on or off, but got "${value}".`, hint: `Write --${name} alone.` }),
		);
	return `--no-${name}`;
}

async function unknownFlag(name: string, types: Types, args: readonly string[]): Promise<UsageError> {
	const typed = args.some((argument) => argument.split('=')[0] === `-${name}`) ? `-${name}` : `--${name}`;
	const known = Object.keys(types).map((flag) => (flag === 'cache' ? 'no-cache' : flag));
	const ours = (await didYouMean(name, known, '--')) ?? `The flags are --${known.join(', --')}.`;
	const hint = `${ours} A flag for a Gulp task of your own goes after a lone "--", as in: gulp TASK -- ${typed}`;
	return new UsageError({ message: `Unknown flag "${typed}".`, hint });
}

type Values = Record<string, string | number | boolean | undefined>;

async function parse(args: readonly string[], types: Types, errors: UsageError[]): Promise<[words: string[], Values]> {
	const { default: yargs } = await import('yargs');
	const { _: words, ...parsed } = yargs(args.map((argument) => spellBoolean(argument, types, errors)))
		.parserConfiguration({
			'camel-case-expansion': false,
			'dot-notation': false,
			'duplicate-arguments-array': false,
			'parse-positional-numbers': false,
			'short-option-groups': false,
		})
		.help(false)
		.version(false)
		.boolean(GULP_FLAGS.boolean.filter((name) => !types[name]))
		.string(GULP_FLAGS.string.filter((name) => !types[name]))
		.options(Object.fromEntries(Object.entries(types).map(([name, type]) => [name, { type }])))
		.parseSync();

	const values: Values = {};
	for (const [name, value] of Object.entries(parsed as Values)) {
		if (!Object.hasOwn(types, name)) {
			const isKnown =
				['$0', 'help', 'h', ...GULP_FLAGS.boolean, ...GULP_FLAGS.string].includes(name) || /^L+$/.test(name);
			if (!isKnown) errors.push(await unknownFlag(value === false ? `no-${name}` : name, types, args));
		} else if (types[name] === 'string' && !value) errors.push(new UsageError({ message: `--${name} needs a value.` }));
		else if (types[name] === 'number' && !Number.isFinite(value))
			errors.push(new UsageError({ message: `--${name} needs a number.` }));
		else values[name] = value;
	}
	return [words.map(String), values];
}

/**
 * Reads a command line as far as it can, and gives the first mistake beside it, since a flag that is unknown now may
 * belong to an extension. What follows a lone `--` is left for the user's own Gulp tasks.
 */
export async function readFlags(
	argv: readonly string[],
	env: Environment,
	declared: readonly TaskFlags[] = [],
): Promise<{ flags: Flags; error?: UsageError }> {
	const args = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
	const typesOf = (tasks: readonly TaskFlags[]): Types =>
		Object.fromEntries(tasks.flatMap(({ flags }) => Object.entries(flags)));
	// A task that is asked for by name keeps its flags, even if a later release has one of the same name.
	const [theirs, taken] = [typesOf(declared), typesOf(declared.filter(({ task }) => args.includes(task)))];
	const types: Types = { ...theirs, ...FLAGS, ...taken };
	const isForUs = (name: string): boolean =>
		isOurs(name) && types[name] === FLAGS[name] && (!taken[name] || GENERAL.includes(name));

	const errors: UsageError[] = [];
	const [words, values] = await parse(args, types, errors);
	const { port, ...given } = Object.fromEntries(Object.entries(values).filter(([name]) => isForUs(name)));
	if (given['dry-run'] && words[0] !== 'init' && !['rename', 'pull', 'deploy'].includes(words.join()))
		errors.push(
			new UsageError({
				message: 'Only init, rename, pull and deploy have --dry-run.',
				hint: '"check" tries a release without writing it.',
			}),
		);
	if (port !== undefined && !(/^\d+$/.test(String(port)) && Number(port) <= 65535))
		errors.push(new UsageError({ message: `--port takes a number up to 65535, but got "${port}".` }));

	const ofExtensions = Object.entries(theirs).map(([name, type]) => {
		const value = types[name] === type ? values[name] : undefined;
		return [name, type === 'boolean' ? (value ?? false) : value] as const;
	});
	const flags: Flags = {
		words,
		prod: env.NODE_ENV === 'production',
		cache: true,
		strict: false,
		verbose: false,
		verify: env.THEMEWRIGHT_VERIFY === '1',
		open: false,
		adopt: false,
		fix: false,
		tags: false,
		...given,
		...(port !== undefined && { port: Number(port) }),
		ofExtensions: Object.fromEntries(ofExtensions),
	};
	return { flags, error: errors[0] };
}

/** The same, and a mistake is thrown. */
export async function parseFlags(...given: Parameters<typeof readFlags>): Promise<Flags> {
	const { flags, error } = await readFlags(...given);
	if (error) throw error;
	return flags;
}
