import type { ThemeInfo } from './facts.ts';

/** What is wrong with the domain that a file passes to a function, if anything. */
export function domainFault(
	caller: string,
	domain: string | undefined,
	file: string,
	{ textDomain, parent }: ThemeInfo,
): string | undefined {
	if (domain === undefined) return `${caller} has no text domain, so the theme's translations will not apply.`;
	// A copy of a plugin's template, such as woocommerce/cart.php, is translated by that plugin.
	const isPluginTemplate = file.startsWith(`${domain}/`);
	if ([textDomain, parent, 'default'].includes(domain) || isPluginTemplate) return undefined;
	return `${caller} has the text domain "${domain}", but the theme's is "${textDomain}".`;
}
