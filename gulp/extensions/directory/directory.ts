// The rules of the theme directory on WordPress.org. They follow the REQUIRED level of its Theme Check plugin.
import type { Check } from '../../api/checks.ts';
import { defineExtension } from '../../api/define-extension.ts';
import { customizerSanitize, escaping, forbiddenFunction, navMenu, oldConstant, pluginTerritory } from './code.ts';
import { forbiddenFile, requiredFile, screenshot } from './files.ts';
import { requiredHeader, themeSlug, themeTags, themeUri, updateUri } from './header.ts';
import { requiredMarkup, themeSupport, widgets } from './required-calls.ts';
import { advertising, cdn, lineEndings, nonGplSource, spelling, underscores } from './text.ts';

const checks: Record<string, Check> = {
	'required-header': requiredHeader,
	'update-uri': updateUri,
	'theme-uri': themeUri,
	'theme-tags': themeTags,
	'theme-slug': themeSlug,
	'required-file': requiredFile,
	screenshot,
	'forbidden-file': forbiddenFile,
	'line-endings': lineEndings,
	'required-markup': requiredMarkup,
	'theme-support': themeSupport,
	'forbidden-function': forbiddenFunction,
	'plugin-territory': pluginTerritory,
	'old-constant': oldConstant,
	escaping,
	'customizer-sanitize': customizerSanitize,
	'nav-menu': navMenu,
	widgets,
	advertising,
	cdn,
	'non-gpl-source': nonGplSource,
	spelling,
	underscores,
};

export default defineExtension({
	name: 'directory',
	checks: Object.fromEntries(
		Object.entries(checks).map(([name, check]): [string, Check] => [
			name,
			{ ...check, kind: 'theme', profile: 'directory' },
		]),
	),
});
