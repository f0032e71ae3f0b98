import type { UserConfig } from '../../../config/schema.ts';
import { findPackage, packageFile } from '../../../disk/installation.ts';
import { importsOf } from '../../../migrate/imports.ts';
import { languageOf, packageOf } from '../../../migrate/names.ts';
import { type FileIndex, objectOf, textsOf } from '../../../migrate/survey.ts';
import type { Evidence } from './evidence.ts';

export type Dev = NonNullable<UserConfig['dev']>;

export const IN_WORDPRESS = /^(jquery|react|react-dom|lodash|lodash-es|moment)$/;

export const requestsOf = (survey: FileIndex, files: string[]): string[] => [
	...new Set(files.flatMap((file) => importsOf(survey, file).others)),
];

export const declaredPackages = ({ old: { manifest } }: Evidence): string[] =>
	Object.keys({ ...objectOf(manifest.dependencies), ...objectOf(manifest.devDependencies) });

export const isInstalled = ({ theme }: FileIndex, name: string): boolean => Boolean(findPackage(name, [theme]));

/** These come with Themewright, or are found beside it. */
const isAtHand = ({ theme }: FileIndex, name: string): boolean => Boolean(findPackage(name, [theme, packageFile()]));

/** The packages that the sources and the config ask for, and that are not there. */
export function missingPackages(
	evidence: Evidence,
	sources: string[],
	{ styles, scripts }: Dev,
	plugins: string[],
): string[] {
	const { survey } = evidence;
	const [declared, externals = {}] = [declaredPackages(evidence), scripts?.externals];
	const isProvided = (name: string): boolean =>
		(externals[name] ??
			(IN_WORDPRESS.test(name) || (name.startsWith('@wordpress/') && name !== '@wordpress/icons'))) !== false ||
		Object.keys(scripts?.alias ?? {}).some((alias) => `${name}/`.startsWith(`${alias}/`));
	const imported = sources.flatMap((file) =>
		importsOf(survey, file).others.flatMap((request) => {
			const name = packageOf(request);
			// A sheet's import may as well be a file on a load path.
			if (languageOf(file) === 'styles')
				return declared.includes(name) || /^~|node_modules\//.test(request) ? name : [];
			return /^(@[\w.-]+\/)?\w[\w.-]*$/.test(name) && !isProvided(name) ? name : [];
		}),
	);
	const inPaths = [...sources, ...textsOf(styles?.loadPaths)]
		.filter((file) => file.includes('node_modules/'))
		.map(packageOf);
	const ofTailwind = requestsOf(
		survey,
		evidence.old.tooling.filter((file) => file.includes('tailwind.config.')),
	)
		.map(packageOf)
		.filter((name) => declared.includes(name));
	const tools = [
		...plugins,
		...Object.keys(styles?.plugins ?? {})
			.filter((name) => !name.startsWith('.'))
			.map(packageOf),
		...(sources.some((file) => /\.s[ac]ss$/.test(file)) ? ['sass-embedded'] : []),
	];
	const missing = [
		...[...imported, ...inPaths, ...ofTailwind].filter((name) => !isInstalled(survey, name)),
		...tools.filter((name) => !isAtHand(survey, name)),
	];
	return [...new Set(missing)].sort();
}
