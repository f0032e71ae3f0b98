// Every class that the theme needs must be where one of its autoloaders looks, or in a file that it loads by hand.
import path from 'node:path';
import type { Finding } from '../../config/extension-types.ts';
import { className, qualified } from '../../parsers/php/names.ts';
import { is, literalOf, positionOf } from '../../parsers/php/nodes.ts';
import { closest, isPhp, type Visit } from '../checked-file.ts';
import type { CoreCheck, CoreContext } from '../core-check.ts';
import { type Autoloader, autoloadersIn } from './autoloaders.ts';

interface ClassUse extends Pick<Finding, 'line' | 'column'> {
	name: string;
	/** `Name::class` alone loads nothing. */
	nameOnly?: boolean;
}

interface ClassFacts {
	declared: string[];
	used: ClassUse[];
	/** The ends of the PHP paths that it spells out, and "*" where it includes files in a loop. */
	loads: string[];
	autoloaders: Autoloader[];
}

const EXISTS = /^(class|interface|trait|enum)_exists$/;

/** A name where PHP has to load the class. A type or `instanceof` loads nothing. */
function classUse({ node, parent: around, scope }: Visit): ClassUse | undefined {
	const parent = around?.node;
	if (!is(node, 'name') || !parent || /^(self|static|parent)$/i.test(node.name)) return undefined;
	const isSubject = is(parent, 'new', 'staticlookup') && parent.what === node;
	if (!isSubject && !['class', 'interface', 'enum', 'traituse'].includes(parent.kind)) return undefined;
	const nameOnly = is(parent, 'staticlookup') && is(parent.offset, 'identifier') && parent.offset.name === 'class';
	return { name: className(scope, node), nameOnly, ...positionOf(node) };
}

/** The last part of the class that a call such as `class_exists()` asks about, however its name is put together. */
function testedClass(visit: Visit): string | undefined {
	const { node, scope } = visit;
	if (!is(node, 'string', 'name') || !closest(visit, ({ calls }) => EXISTS.test(calls ?? ''))) return undefined;
	return (is(node, 'name') ? className(scope, node) : node.value).split('\\').at(-1);
}

/** The classes that a file needs, each at its first use, but for those that it tests for. */
export function classesUsed(visits: Visit[]): ClassUse[] {
	const used = new Map<string, ClassUse>();
	const tested = new Set(visits.some(({ calls }) => calls && EXISTS.test(calls)) ? visits.map(testedClass) : []);
	for (const use of visits.map(classUse)) {
		if (use && !tested.has(use.name.split('\\').at(-1)) && (used.get(use.name)?.nameOnly ?? true))
			used.set(use.name, use);
	}
	return [...used.values()];
}

/** The classes that a file declares and needs, and the ways in which it loads others. */
function classFacts(file: string, visits: Visit[]): ClassFacts {
	const declared: string[] = [];
	const loads = new Set<string>();
	for (const visit of visits) {
		const { node, scope, calls } = visit;
		if (is(node, 'class', 'interface', 'trait', 'enum') && node.name) declared.push(qualified(scope, node.name.name));
		if (is(node, 'string') && /\w\.php$/.test(node.value)) loads.add(node.value.replace(/^[./]+/, ''));
		if (is(node, 'include') && closest(visit, (around) => /^(for|foreach|while)$/.test(around.node.kind)))
			loads.add('*');
		if (is(node, 'call') && /^(get_template_part|locate_template)$/.test(calls ?? '')) {
			loads.add(`${literalOf(node.arguments[0])}.php`);
		}
	}
	return { declared, used: classesUsed(visits), loads: [...loads], autoloaders: autoloadersIn(file, visits) };
}

const COMPOSER_HINT = 'Check the path and "autoload" in composer.json, then run "composer dump-autoload".';

/** The files that an autoloader tries for a class. */
function candidates({ prefixes, classMap = {} }: Autoloader, name: string): string[] {
	// Composer looks no further when its map has the class, even if the file is gone.
	if (Object.hasOwn(classMap, name)) return [classMap[name] ?? ''];
	return prefixes
		.filter(([prefix]) => name.startsWith(prefix))
		.map(([prefix, folder]) => path.posix.join(folder, `${name.slice(prefix.length).replaceAll('\\', '/')}.php`));
}

function unloadableClasses({ files, results: php, release: { parent } }: CoreContext<ClassFacts>): Finding[] {
	const homes = new Map<string, string[]>();
	for (const [file, { declared }] of php) {
		for (const name of declared) homes.set(name.toLowerCase(), [...(homes.get(name.toLowerCase()) ?? []), file]);
	}
	const all = [...php.values()].flatMap(({ autoloaders }) => autoloaders);
	const hasComposer = all.some(({ classMap }) => classMap);
	const isMapOnly = all.some(({ mapOnly }) => mapOnly);
	const loaders = all
		.filter(({ fallback }) => !(fallback && hasComposer))
		.map((loader) => (isMapOnly && loader.classMap ? { ...loader, prefixes: [] } : loader));
	if (loaders.length === 0) return [];

	const shipped = new Set(files.map((file) => file.path));
	const loads = [
		...new Set([...php.values(), ...loaders].flatMap((has) => ('loads' in has ? has.loads : (has.files ?? [])))),
	];
	const mayLoadAnything = loads.includes('*') || loaders.some(({ opaque }) => opaque);
	const isLoadedByHand = (file: string): boolean =>
		mayLoadAnything || !file.includes('/') || loads.some((end) => file === end || file.endsWith(`/${end}`));
	const packages = [...php.keys()].flatMap((file) => /^(.*\/)composer\/autoload_static\.php$/.exec(file)?.[1] ?? []);

	function reasonFor({ name, nameOnly }: ClassUse, user: string): string | undefined {
		const declaredIn = homes.get(name.toLowerCase()) ?? [];
		const tried = loaders.flatMap((loader) => candidates(loader, name));
		// A file that was not read, as in a Composer package, is taken to hold what its name says.
		if (tried.some((file) => declaredIn.includes(file) || (shipped.has(file) && !php.has(file)))) return undefined;
		if (declaredIn.some((file) => file === user || isLoadedByHand(file))) return undefined;
		const [home] = declaredIn;
		const [expected] = tried.filter((file) => !packages.some((folder) => file.startsWith(folder)));
		if (expected && shipped.has(expected)) return `${expected} does not declare it`;
		if (home && expected) return `it is in ${home}, and the autoloader looks for ${expected}`;
		if (home) return name.includes('\\') ? `it is in ${home}, and no autoloader serves its namespace` : undefined;
		// A parent theme may serve the same namespace.
		return expected && !nameOnly && !parent
			? `the autoloader looks for ${expected}, which is not in the zip`
			: undefined;
	}

	return [...php].flatMap(([file, { used }]) =>
		used.flatMap((use): Finding[] => {
			const reason = reasonFor(use, file);
			if (!reason) return [];
			const { name, line, column } = use;
			const coreClass = /\\((?:WP_|Walker)\w*|\w*Exception|stdClass|DateTime\w*)$/.exec(name)?.[1];
			const importHint = coreClass && `If you mean the global class, write \\${coreClass} or import it with "use".`;
			const hint = importHint ?? (hasComposer ? COMPOSER_HINT : undefined);
			const message = `The class ${name} will not load: ${reason}.`;
			return [{ file, line, column, message, hint }];
		}),
	);
}

export const autoload: CoreCheck<ClassFacts> = {
	description:
		'A class that the theme needs and its [autoloader](reference/checks.md#autoloading) cannot find under the renamed name.',
	severity: 'error',
	hint: 'The namespace, folders, file and class must agree, in upper and lower case too.',
	filter: (file) => isPhp(file) && !file.isInstalled,
	eachFile({ file }) {
		const visits = file.php()?.visits;
		return visits && { ...classFacts(file.path, visits), ...(file.isThirdParty && { used: [], loads: [] }) };
	},
	run: (context) => unloadableClasses(context).forEach(context.report),
};
