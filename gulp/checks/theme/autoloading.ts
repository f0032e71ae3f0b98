import path from 'node:path';
import type { Release } from '../../release/release-file.ts';
import type { Autoloader, ClassFacts, ClassUse, ThemeFacts, ThemeInfo } from '../facts.ts';
import type { Finding } from '../rules.ts';

const COMPOSER_HINT = 'Check the path and "autoload" in composer.json, then run "composer dump-autoload".';

/** The files that an autoloader tries for a class. */
function candidates({ prefixes, classMap = {} }: Autoloader, name: string): string[] {
	// Composer looks no further when its map has the class, even if the file is gone.
	if (Object.hasOwn(classMap, name)) return [classMap[name] ?? ''];
	return prefixes
		.filter(([prefix]) => name.startsWith(prefix))
		.map(([prefix, folder]) => path.posix.join(folder, `${name.slice(prefix.length).replaceAll('\\', '/')}.php`));
}

/** Every class that the theme needs must be where one of its autoloaders looks, or in a file that it loads by hand. */
export function checkAutoloading({ files }: Release, facts: ThemeFacts, { parent }: ThemeInfo): Finding[] {
	const php = new Map<string, ClassFacts>();
	const homes = new Map<string, string[]>();
	for (const [file, { classes }] of facts) {
		if (classes) php.set(file, classes);
		for (const name of classes?.declared ?? [])
			homes.set(name.toLowerCase(), [...(homes.get(name.toLowerCase()) ?? []), file]);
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

	function faultOf({ name, nameOnly }: ClassUse, user: string): string | undefined {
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
			const fault = faultOf(use, file);
			if (!fault) return [];
			const { name, line, column } = use;
			const coreClass = /\\((?:WP_|Walker)\w*|\w*Exception|stdClass|DateTime\w*)$/.exec(name)?.[1];
			const importHint = coreClass && `If you mean the global class, write \\${coreClass} or import it with "use".`;
			const hint = importHint ?? (hasComposer ? COMPOSER_HINT : undefined);
			const message = `The class ${name} will not load: ${fault}.`;
			return [{ rule: 'autoload', path: file, line, column, message, hint }];
		}),
	);
}
