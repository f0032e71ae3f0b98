// What the theme uses must exist in the oldest PHP and WordPress that its header allows.
import type { Project } from '../../config/project.ts';
import type { Loads } from '../../parsers/php/loads/loads.ts';
import { versionId } from '../../parsers/php/loads/values.ts';
import type { ThemeFacts } from '../facts.ts';
import type { Finding } from '../rules.ts';

/** The packages in wp-includes/assets/script-loader-packages.php, by the first release to have them. It starts at 5.4. */
const PACKAGES = {
	'0.0': `a11y annotations api-fetch autop blob block-directory block-editor block-library blocks components compose
		block-serialization-default-parser core-data data data-controls date deprecated dom dom-ready edit-post editor
		element escape-html format-library hooks html-entities i18n is-shallow-equal keyboard-shortcuts keycodes
		list-reusable-blocks media-utils notices nux plugins polyfill primitives priority-queue redux-routine rich-text
		server-side-render shortcode token-list url viewport warning wordcount`,
	'5.6': 'reusable-blocks',
	'5.8': 'customize-widgets edit-widgets widgets',
	'5.9': 'edit-site',
	'6.0': 'preferences',
	'6.1': 'preferences-persistence style-engine',
	'6.2': 'private-apis',
	'6.3': 'commands core-commands router',
	'6.4': 'patterns undo-manager',
	'6.9': 'base-styles',
	'7.0': 'block-serialization-spec-parser react-i18n theme upload-media',
};

const SINCE = new Map([
	...Object.entries(PACKAGES).flatMap(([version, names]) =>
		names.split(/\s+/).map((name) => [`wp-${name}`, version] as const),
	),
	['react-jsx-runtime', '6.6'],
]);

const isNewer = (version: string, floor: string): boolean => (versionId(version) ?? 0) > (versionId(floor) ?? Infinity);

export function checkPhpVersion(facts: ThemeFacts, { php }: Loads, floor = ''): Finding[] {
	return [...facts].flatMap(([path, { syntax = [] }]) =>
		syntax
			.filter(({ version }) => isNewer(version, floor) && (versionId(version) ?? 0) > (php[path] ?? 0))
			.map(({ name, version, line, column }): Finding => {
				const message = `${name} needs PHP ${version}, and the theme has "Requires PHP: ${floor}".`;
				return { rule: 'php-version', path, line, column, message };
			}),
	);
}

export function checkHandles({ config }: Project, facts: ThemeFacts, floor = ''): Finding[] {
	const own = new Set([
		...[...facts.values()].flatMap(({ handles }) => handles?.registered ?? []),
		...Object.values(config.dev.scripts.externals).map((external) => typeof external === 'object' && external.handle),
	]);
	return [...facts].flatMap(([path, { handles }]) =>
		(handles?.needed ?? []).flatMap(({ name, line, column }): Finding[] => {
			const since = SINCE.get(name);
			// Only in a generated list does "wp-" mean a package. By hand, it may be one of core's older scripts or a plugin's.
			const isPackage = path.endsWith('.asset.php') && name.startsWith('wp-');
			if (own.has(name) || (since ? !isNewer(since, floor) : !isPackage)) return [];
			const message = since
				? `The script "${name}" came with WordPress ${since}, and the theme has "Requires at least: ${floor}".`
				: `WordPress has no script "${name}".`;
			return [
				{
					rule: 'script-handle',
					path,
					line,
					column,
					message,
					quote: isPackage ? name.replace('wp-', '@wordpress/') : undefined,
				},
			];
		}),
	);
}
