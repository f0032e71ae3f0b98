import { argumentOf, is, literalOf, positionOf } from '../../php/nodes.ts';
import type { ThemeTraits } from '../facts.ts';
import type { Finding } from '../rules.ts';
import { domainFault } from '../text-domain.ts';
import type { Visit } from './visit.ts';

/** The functions whose first, second, third, fourth and fifth argument is a text domain. */
const TAKE_DOMAIN = [
	'load_theme_textdomain load_child_theme_textdomain',
	'__ _e esc_attr__ esc_html__ esc_xml__ esc_attr_e esc_html_e esc_xml_e _c wp_set_script_translations',
	'_x _ex esc_attr_x esc_html_x esc_xml_x _n_noop __ngettext_noop',
	'_n _nc __ngettext _nx_noop',
	'_nx',
];

export function checkDomains(file: string, visits: Visit[], traits: ThemeTraits): Finding[] {
	const domainAt = new Map(TAKE_DOMAIN.flatMap((names, index) => names.split(' ').map((name) => [name, index])));
	return visits.flatMap(({ node, calls = '' }): Finding[] => {
		const index = domainAt.get(calls);
		if (index === undefined || !is(node, 'call')) return [];
		if (node.arguments.some(({ kind }) => kind.startsWith('variadic'))) return [];
		const given = argumentOf(node, index, 'domain');
		const domain = literalOf(given);
		const isComputed = given && domain === undefined;
		// Only a gettext call with a plain text is ever extracted, so only there does a computed domain lose anything.
		if (isComputed && (/domain$|translations$/.test(calls) || literalOf(node.arguments[0]) === undefined)) return [];
		const message = isComputed
			? `The text domain of ${calls}() is not a plain string, so translation tools skip it.`
			: domainFault(`${calls}()`, domain, file, traits);
		return message ? [{ rule: 'text-domain', message, ...positionOf(given ?? node) }] : [];
	});
}
