// Gettext calls in PHP, Twig and scripts, and block.json, must have the text domain that the release has.
import type { AnyNode, CallExpression } from 'acorn';
import type { Finding, ReleaseInfo } from '../../config/extension-types.ts';
import { THEME_HEADER_FILE } from '../../config/header.ts';
import { positionAt } from '../../disk/diagnostic.ts';
import { isObject, positionOfKey, strictValue } from '../../disk/json.ts';
import { PHP_FUNCTIONS, SCRIPT_FUNCTIONS } from '../../i18n/gettext.ts';
import { twigToPhp } from '../../i18n/strings/templates.ts';
import { parseJavaScript, visitNodes } from '../../parsers/javascript.ts';
import { argumentOf, is, literalOf, positionOf } from '../../parsers/php/nodes.ts';
import { parsePhp } from '../../parsers/php/parse.ts';
import { isPhp, type Visit, visitsOf } from '../checked-file.ts';
import type { CoreCheck, CoreFileContext } from '../core-check.ts';
import { isBlockJson } from './theme.ts';

/** What is wrong with the domain that a file passes to a function, if anything. */
function wrongDomain(
	caller: string,
	domain: string | undefined,
	file: string,
	{ textDomain, parent }: ReleaseInfo,
): string | undefined {
	if (domain === undefined) return `${caller} has no text domain, so the theme's translations will not apply.`;
	// A copy of a plugin's template, such as woocommerce/cart.php, is translated by that plugin.
	const isPluginTemplate = file.startsWith(`${domain}/`);
	if ([textDomain, parent, 'default'].includes(domain) || isPluginTemplate) return undefined;
	return `${caller} has the text domain "${domain}", but the theme's is "${textDomain}".`;
}

/** Beside the gettext functions: those that load translations, and which of their arguments is the domain. */
const LOADERS = new Map(
	Object.entries({ load_theme_textdomain: 0, load_child_theme_textdomain: 0, wp_set_script_translations: 1 }),
);

function inPhp(file: string, visits: Visit[], release: ReleaseInfo): Finding[] {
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
			: wrongDomain(`${calls}()`, domain, file, release);
		return message ? [{ message, ...positionOf(given ?? node) }] : [];
	});
}

/** The name in `__()`, `wp.i18n.__()` and webpack's `(0, i18n.__)()`. */
function calleeName(callee: AnyNode | undefined): string | undefined {
	if (callee?.type === 'SequenceExpression') return calleeName(callee.expressions.at(-1));
	if (callee?.type === 'MemberExpression') return callee.computed ? undefined : calleeName(callee.property);
	return callee?.type === 'Identifier' ? callee.name : undefined;
}

const stringOf = (node: AnyNode | undefined): string | undefined =>
	node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;

function callsIn(code: string): CallExpression[] {
	const calls: CallExpression[] = [];
	// A source in another dialect, such as JSX, has no tree. It ships beside its built file, which has the same calls.
	const tree = parseJavaScript(code, { ecmaVersion: 'latest', allowImportExportEverywhere: true });
	if (tree) visitNodes(tree, (node) => void (node.type === 'CallExpression' && calls.push(node)));
	return calls;
}

function inScript(file: string, code: string, release: ReleaseInfo): Finding[] {
	if (!/\bi18n\b/.test(code)) return [];
	return callsIn(code).flatMap(({ callee, arguments: given, start }): Finding[] => {
		const name = calleeName(callee) ?? '';
		const [index, quote] = [SCRIPT_FUNCTIONS.get(name)?.indexOf('domain'), stringOf(given[0])];
		if (index === undefined || !quote || given.some(({ type }) => type === 'SpreadElement')) return [];
		if (given[index] && stringOf(given[index]) === undefined) return [];
		const message = wrongDomain(`${name}()`, stringOf(given[index]), file, release);
		return message ? [{ message, quote, ...positionAt(code, start) }] : [];
	});
}

async function inBlockJson(file: string, text: string, release: ReleaseInfo): Promise<Finding[]> {
	const block = strictValue(text);
	const domain = isObject(block) ? block.textdomain : undefined;
	const message = typeof domain === 'string' && wrongDomain('This block', domain, file, release);
	return message ? [{ message, ...(await positionOfKey(text, ['textdomain'])) }] : [];
}

function findingsIn({ file, release, run }: CoreFileContext): Finding[] | Promise<Finding[]> {
	if (isPhp(file)) return inPhp(file.path, file.php()?.visits ?? [], release);
	if (isBlockJson(file)) return inBlockJson(file.path, file.text(), release);
	if (!/\.twig$/i.test(file.path)) return inScript(file.path, file.text(), release);
	const tree = parsePhp(run.project, file.source, twigToPhp(file.text()));
	return inPhp(file.path, tree ? visitsOf(tree) : [], release);
}

export const textDomain: CoreCheck = {
	description:
		"A gettext call in PHP, Twig or a script, or a `block.json`, with another domain. A call with none, or in PHP with a computed one. `default` passes, as does the parent's, and `woocommerce` in `woocommerce/`. In a script, a call is known by its name, so one that a minifier has renamed is not checked.",
	hint: `Pass the Text Domain of ${THEME_HEADER_FILE}, as a plain string.`,
	// A call that came with an npm package has a domain of its own.
	ownCodeOnly: true,
	filter: (file) => isBlockJson(file) || (/\.(php|twig|m?js)$/i.test(file.path) && !file.isThirdParty),
	async eachFile(context) {
		const hint =
			context.run.project.kind === 'plugin' ? "Pass the plugin's Text Domain, as a plain string." : undefined;
		for (const finding of await findingsIn(context)) context.report({ hint, ...finding });
	},
};
