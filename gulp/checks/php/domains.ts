import { PHP_FUNCTIONS } from '../../i18n/gettext.ts';
import { argumentOf, is, literalOf, positionOf } from '../../parsers/php/nodes.ts';
import type { ThemeInfo } from '../facts.ts';
import type { Finding } from '../rules.ts';
import { domainFault } from '../text-domain.ts';
import type { Visit } from './visit.ts';

/** Beside the gettext functions: those that load translations, and which of their arguments is the domain. */
const LOADERS = new Map(
	Object.entries({ load_theme_textdomain: 0, load_child_theme_textdomain: 0, wp_set_script_translations: 1 }),
);

export function checkDomains(file: string, visits: Visit[], traits: ThemeInfo): Finding[] {
	return visits.flatMap(({ node, calls = '' }): Finding[] => {
		const index = PHP_FUNCTIONS.get(calls)?.indexOf('domain') ?? LOADERS.get(calls);
		// `_()` is PHP's own gettext, which takes no domain.
		if (index === undefined || calls === '_' || !is(node, 'call')) return [];
		if (node.arguments.some(({ kind }) => kind.startsWith('variadic'))) return [];
		const given = argumentOf(node, index, 'domain');
		const domain = literalOf(given);
		const isComputed = given && domain === undefined;
		// Only a gettext call with a plain text is ever extracted, so only there does a computed domain lose anything.
		if (isComputed && (LOADERS.has(calls) || literalOf(node.arguments[0]) === undefined)) return [];
		const message = isComputed
			? `The text domain of ${calls}() is not a plain string, so translation tools skip it.`
			: domainFault(`${calls}()`, domain, file, traits);
		return message ? [{ rule: 'text-domain', message, ...positionOf(given ?? node) }] : [];
	});
}
