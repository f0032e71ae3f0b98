// Every rule that Themewright brings, under its name in `check.rules`. docs/rules.md is generated from here.
import type { Extension, Rule } from '../config/extension-types.ts';
import { AUDITS } from '../i18n/audits.ts';
import type { CoreCheck } from './core-check.ts';
import { autoload } from './rules/autoload.ts';
import { devOnly, duplicateName } from './rules/declarations.ts';
import { childThemePath, missingFile, missingInclude } from './rules/missing-files.ts';
import { longName, takenName } from './rules/names.ts';
import { byteOrderMark, phpSyntax, strayOutput } from './rules/php.ts';
import { parentName, storedName } from './rules/placeholders.ts';
import { domainPath, pluginHeader } from './rules/plugin.ts';
import { textDomain } from './rules/text-domain.ts';
import { conflictMarker, malware, themeFolder } from './rules/text.ts';
import {
	blockJson,
	blockName,
	indexTemplate,
	jsonSyntax,
	listedParentSlug,
	nearbyParentSlug,
	styleHeader,
	themeJson,
} from './rules/theme.ts';
import { emptyFolder, staleOutput, unreadSource } from './rules/unaccounted.ts';
import { unbuiltSources } from './rules/unbuilt.ts';
import { VERIFY_RULES } from './rules/verify.ts';
import { phpVersion, scriptHandle } from './rules/versions.ts';

/** To add a rule, write its object in a file of rules/ and list it here. */
export const CORE_CHECKS: Record<string, CoreCheck> = {
	'php-syntax': phpSyntax,
	'conflict-marker': conflictMarker,
	'style-header': styleHeader,
	'plugin-header': pluginHeader,
	'index-template': indexTemplate,
	'block-json': blockJson,
	'block-name': blockName,
	'theme-json': themeJson,
	autoload,
	'missing-include': missingInclude,
	'duplicate-name': duplicateName,
	'taken-name': takenName,
	'long-name': longName,
	'parent-slug': listedParentSlug,
	'nearby-parent-slug': nearbyParentSlug,
	'parent-name': parentName,
	'stored-name': storedName,
	'dev-only': devOnly,
	'missing-file': missingFile,
	'unbuilt-sources': unbuiltSources,
	'unread-source': unreadSource,
	'stale-output': staleOutput,
	'empty-folder': emptyFolder,
	'theme-folder': themeFolder,
	'text-domain': textDomain,
	'domain-path': domainPath,
	'byte-order-mark': byteOrderMark,
	'stray-output': strayOutput,
	'php-version': phpVersion,
	'script-handle': scriptHandle,
	malware,
	'json-syntax': jsonSyntax,
	'child-theme-path': childThemePath,
};

export interface RuleGroup {
	name: string;
	rules: Readonly<Record<string, Rule>>;
}

/** `builtIn` are the extensions that we bring. They are passed in, since the core imports none of them. */
export const ruleGroups = (builtIn: readonly Extension[]): RuleGroup[] => [
	{ name: 'core', rules: CORE_CHECKS },
	...builtIn.map(({ name, checks = {} }) => ({ name, rules: checks })),
	{ name: 'translations', rules: AUDITS },
	{ name: 'verify', rules: VERIFY_RULES },
];
