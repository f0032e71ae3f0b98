// The scripts of a pipeline with `shared`: its entries, the files that hold what they have in common, and the PHP that
// registers those. Each entry's sheet and .asset.php are left to a job of its own.
import path from 'node:path';
import type { Pipeline } from '../../config/pipelines.ts';
import { isError, UserError } from '../../disk/diagnostic.ts';
import { hashOf } from '../../disk/hash.ts';
import { relativePath } from '../../disk/paths.ts';
import type { BuildContext, Output } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import { phpString, phpValue } from '../../parsers/php/literal.ts';
import { type Entry, withoutExtension } from '../entries/entries.ts';
import { variantsOf } from '../entries/steps.ts';
import { withSuffix } from '../plugins/apply.ts';
import { compileSources } from './compile.ts';
import {
	type Built,
	type Compiled,
	type Finished,
	type Script,
	type ScriptJob,
	type Settings,
	SHARED_PHP,
} from './job.ts';
import { minify } from './minify.ts';
import { describeScript, pluginsOnOutput, scriptJobs, scriptOutputs, signed } from './scripts.ts';
import { VERSION_MARK } from './webpack/config.ts';

/** Plain data that names the project. A change of it changes the result. */
export interface Identity {
	owner: string;
	textDomain: string;
}

/** The name holds a hash of its owner, and is made of words that renaming treats alike wherever they stand. */
const handleOf = (file: string): string => path.basename(file, '.js');

function refuse({ settings }: Pipeline, reason: string): never {
	throw new UserError({ setting: settings.plugins, message: `With "shared", a Gulp plugin must not ${reason}.` });
}

/** The shared files pass the Gulp plugins too, but keep their names, by which they are loaded. */
async function pluginsOnShared(job: ScriptJob, context: BuildContext, shared: Compiled): Promise<Built> {
	const result: Built = { ...shared, stem: '', isRewritten: false, scripts: [] };
	for (const script of shared.scripts) {
		const alone = { ...shared, scripts: [script], media: [] };
		const [built] = await pluginsOnOutput(job, context, withoutExtension(script.path), alone);
		const passed = built?.scripts[0] ?? refuse(job.entry.pipeline, `drop ${path.basename(script.path)}`);
		result.scripts.push({ ...passed, path: script.path });
		result.isRewritten ||= Boolean(built?.isRewritten);
	}
	return result;
}

interface Written {
	version: string;
	/** The script, and then all that it may load. */
	files: string[];
}

/**
 * Adds the scripts to the outputs under one suffix, and says by their paths without it what became of them. A version
 * covers a file and those that it loads, so a library stays in the browser's cache when only an entry changes.
 */
async function finish(
	job: ScriptJob,
	context: BuildContext,
	entries: Script[],
	shared: Script[],
	suffix: string,
): Promise<Map<string, Written>> {
	const mayMinify = job.settings.minify && suffix === job.entry.suffixes.at(-1);
	const addressOf = ({ path: file }: Script): string => `${withSuffix(path.basename(file), suffix)}?ver=`;
	const loadedBy = new Map<Script, Script[]>();
	const scripts = new Map<Script, Script>();
	const prepare = async (script: Script): Promise<void> => {
		const loaded = shared.filter((other) => script.code.includes(path.basename(other.path)));
		const code = loaded.reduce(
			(text, other) => text.replaceAll(path.basename(other.path), addressOf(other) + VERSION_MARK),
			script.code,
		);
		const named = { ...script, path: withSuffix(script.path, suffix), code };
		loadedBy.set(script, loaded);
		scripts.set(script, mayMinify ? await minify(job, named) : named);
	};
	await Promise.all([...entries, ...shared].map(prepare));

	const written = new Map<string, Written>();
	for (const script of [...entries, ...shared]) {
		const reached = new Set([script]);
		for (const one of reached) for (const other of loadedBy.get(one) ?? []) reached.add(other);
		const final = [...reached].flatMap((one) => scripts.get(one) ?? []);
		const version = hashOf(JSON.stringify(final.map(({ code }) => code))).slice(0, VERSION_MARK.length);
		written.set(script.path, { version, files: final.map((one) => one.path) });
	}
	for (const script of [...entries, ...shared]) {
		const withVersion = (text: string, other: Script): string =>
			text.replaceAll(addressOf(other) + VERSION_MARK, addressOf(other) + written.get(other.path)?.version);
		const withVersions = (text: string): string => (loadedBy.get(script) ?? []).reduce(withVersion, text);
		context.outputs.push(...scriptOutputs(job, scripts.get(script) ?? script, withVersions));
	}
	return written;
}

interface Registered {
	handle: string;
	/** Under each suffix. The readable one is first. */
	files: [name: string, version: string][];
	isTranslated: boolean;
}

/** `__DIR__` has its links resolved, so it cannot be compared with WordPress's own paths as they are. */
function folderAddress({ project }: Run, dest: string): string {
	if (project.kind === 'plugin') return "plugins_url( '', __FILE__ )";
	const folder = phpString(`/${relativePath(project.paths.theme, dest)}`.replace(/\/$/, ''));
	const isInChild = `realpath( get_stylesheet_directory() . ${folder} ) === realpath( __DIR__ )`;
	return `( ${isInChild} ? get_stylesheet_directory_uri() : get_template_directory_uri() ) . ${folder}`;
}

/** It leaves no variable behind, and may be required at any time, any number of times, and outside WordPress. */
function sharedPhp(run: Run, dest: string, { textDomain }: Identity, scripts: Registered[]): Output {
	const languages = `__DIR__ . ${phpString(`/${relativePath(dest, run.project.paths.languages)}`)}`;
	const statements = scripts.flatMap(({ handle, files, isTranslated }) => {
		const [first, second] = files.map(phpValue);
		return [
			`list( $file, $version ) = ${second ? `SCRIPT_DEBUG ? ${first} : ${second}` : first};`,
			`wp_register_script( ${phpString(handle)}, "$folder/$file", array(), $version, $options );`,
			// A language pack from WordPress.org has a file for each built script, and none of an entry's shared strings.
			...(isTranslated
				? [`wp_set_script_translations( ${phpString(handle)}, ${phpString(textDomain)}, ${languages} );`]
				: []),
		];
	});
	const registration = `if ( function_exists( 'did_action' ) ) {
	call_user_func(
		static function ( $register ) {
			did_action( 'init' ) ? $register() : add_action( 'init', $register, 0 );
		},
		static function () {
			$folder  = ${folderAddress(run, dest)};
			$options = array( 'strategy' => 'defer', 'in_footer' => true );
			${statements.join('\n\t\t\t')}
		}
	);
}
`;
	const head = '<?php\n// Registers the scripts that several entries need. Their .asset.php files require this one.\n';
	return signed(path.join(dest, SHARED_PHP), head + (scripts.length > 0 ? registration : ''));
}

export async function buildShared(
	run: Run,
	context: BuildContext,
	entries: [Entry, ...Entry[]],
	settings: Settings,
	identity: Identity,
): Promise<Finished[]> {
	const [entry] = entries;
	const { pipeline, suffixes } = entry;
	const members = [];
	for (const one of entries) members.push(...(await scriptJobs({ run, entry: one, settings }, context)));
	const job: ScriptJob = {
		run,
		entry,
		settings,
		reads: context.reads,
		inputs: context.inputs,
		source: entry.sources[0],
		sources: members.flatMap(({ sources }) => sources),
		output: path.join(pipeline.dest, settings.isModule ? 'shared-modules.js' : 'shared.js'),
		sharing: { members, owner: identity.owner },
	};
	const results = await compileSources(job, context);
	if (context.diagnostics.some(isError)) return [];

	const common = results[members.length];
	const shared = common && (await pluginsOnShared(job, context, common));
	const heads: { member: ScriptJob; built: Built; stem: string; script: Script }[] = [];
	for (const [index, member] of members.entries()) {
		for (const built of await pluginsOnOutput(member, context, member.stem, results[index] as Compiled)) {
			const stem = variantsOf(member.entry, member.stem, built.stem)[0]?.stem ?? built.stem;
			if (path.dirname(stem) !== path.dirname(member.stem)) refuse(pipeline, 'move a script to another folder');
			built.isRewritten ||= Boolean(shared?.isRewritten);
			heads.push({ member, built, stem, script: { ...(built.scripts[0] as Script), path: `${stem}.js` } });
		}
	}
	const scripts = heads.map(({ script }) => script);
	const variants: Map<string, Written>[] = [];
	for (const suffix of suffixes) variants.push(await finish(job, context, scripts, shared?.scripts ?? [], suffix));
	context.outputs.push(...(shared?.media ?? []));

	// A module imports its shared files by their addresses. For a classic script, WordPress has to load them.
	const needsOf = ({ startsAfter = [] }: Built): string[] => (settings.isModule ? [] : startsAfter);
	const registered = (shared?.scripts ?? []).flatMap(({ path: file, code }): Registered[] => {
		const users = heads.filter(({ built }) => needsOf(built).includes(file));
		if (users.length === 0) return [];
		const files = variants.map((all): Registered['files'][number] => {
			const { files: [name = ''] = [], version = '' } = all.get(file) ?? {};
			return [path.basename(name), version];
		});
		const isTranslated =
			/\b(__|_x|_n|_nx)\)?\s*\(/.test(code) && users.every(({ built }) => built.dependencies.includes('wp-i18n'));
		return [{ handle: handleOf(file), files, isTranslated }];
	});
	if (!settings.isModule) context.outputs.push(sharedPhp(run, pipeline.dest, identity, registered));

	const registry = relativePath(run.project.paths.root, path.join(pipeline.dest, SHARED_PHP));
	return heads.flatMap(({ member, built, stem, script }) =>
		variants.map((all): Finished => {
			const needs = needsOf(built);
			const files = [script.path, ...needs].flatMap((file) => all.get(file)?.files ?? []);
			const finished = describeScript(member, built, stem, [...new Set(files)], all.get(script.path)?.version ?? '');
			if (needs.length === 0) return finished;
			return { ...finished, dependencies: [...finished.dependencies, ...needs.map(handleOf)], registry };
		}),
	);
}
