// The theme directory's rules that one node of a PHP file can break.
import type { Node } from 'php-parser';
import { calledFunction } from '../../parsers/php/names.ts';
import { argumentOf, entriesOf, is, literalOf, partsOf, positionOf } from '../../parsers/php/nodes.ts';
import type { Finding, RuleName } from '../rules.ts';
import type { Visit } from './visit.ts';

const words = (list: string): Set<string | undefined> => new Set(list.split(/\s+/));

const FORBIDDEN = words(`popen proc_open exec shell_exec system passthru ini_set
	base64_encode base64_decode uudecode convert_uudecode str_rot13`);
const TAKE_CALLBACK = words('call_user_func call_user_func_array array_map');

const PLUGIN_FUNCTIONS = words(`register_post_type register_taxonomy register_block_type
	register_block_type_from_metadata add_role add_shortcode`);
const PLUGIN_FILTERS = words('mime_types upload_mimes user_contactmethods');
const CORE_CALLBACKS = new Map<string | undefined, Set<string | undefined>>([
	[
		'wp_head',
		words(`wp_generator feed_links feed_links_extra wp_resource_hints adjacent_posts_rel_link_wp_head
			wp_shortlink_wp_head _admin_bar_bump_cb rsd_link rest_output_link_wp_head wp_oembed_add_discovery_links
			wp_oembed_add_host_js rel_canonical`),
	],
	['template_redirect', words('rest_output_link_header wp_shortlink_header redirect_canonical')],
]);

const OLD_CONSTANTS = words(`STYLESHEETPATH TEMPLATEPATH PLUGINDIR MUPLUGINDIR HEADER_IMAGE NO_HEADER_TEXT
	HEADER_TEXTCOLOR HEADER_IMAGE_WIDTH HEADER_IMAGE_HEIGHT BACKGROUND_COLOR BACKGROUND_IMAGE`);

const UNESCAPED = words('home_url get_template_directory_uri');

/** The message for a node that breaks the rule. */
type Judge = (visit: Visit) => string | false | undefined;

const stringArgument = (node: Node, index: number): string | undefined =>
	is(node, 'call') ? literalOf(argumentOf(node, index)) : undefined;

const isEmpty = (value: Node | undefined): boolean =>
	!value || value.kind === 'nullkeyword' || (is(value, 'boolean') && !value.value) || literalOf(value) === '';

const forbiddenFunction: Judge = ({ node, calls }) => {
	if (is(node, 'encapsed') && node.type === 'shell') return 'Backticks run a shell command, which a theme may not do.';
	const name = TAKE_CALLBACK.has(calls) ? stringArgument(node, 0) : calls;
	return (node.kind === 'eval' || FORBIDDEN.has(name)) && `A theme may not call ${name ?? 'eval'}().`;
};

const pluginTerritory: Judge = ({ node, calls = '' }) => {
	if (PLUGIN_FUNCTIONS.has(calls)) return `${calls}() is the work of a plugin.`;
	if (!/^(add|remove)_(action|filter)$/.test(calls)) return false;
	const [hook, callback] = [stringArgument(node, 0), stringArgument(node, 1)];
	if (calls.startsWith('add')) return PLUGIN_FILTERS.has(hook) && `Filtering "${hook}" is the work of a plugin.`;
	return CORE_CALLBACKS.get(hook)?.has(callback) && `Removing ${callback} from "${hook}" is the work of a plugin.`;
};

const oldConstant: Judge = ({ node, calls }) => {
	const name = is(node, 'name') ? node.name.replace(/^\\/, '') : calls === 'define' && stringArgument(node, 0);
	return name && OLD_CONSTANTS.has(name) && `The constant ${name} is deprecated.`;
};

const escaping: Judge = ({ node, scope }) => {
	if (!is(node, 'echo', 'print')) return false;
	const printed = (is(node, 'echo') ? node.expressions : [node.expression]).flatMap(partsOf);
	const name = printed.map((part) => calledFunction(scope, part)).find((called) => UNESCAPED.has(called));
	return name && `${name}() is printed without escaping.`;
};

const customizerSanitize: Judge = ({ node }) => {
	if (!is(node, 'call') || !is(node.what, 'propertylookup')) return false;
	const { what: owner, offset: method } = node.what;
	const holder: Node = is(owner, 'propertylookup') ? owner.offset : owner;
	const isManager =
		is(holder, 'variable', 'identifier') && typeof holder.name === 'string' && /customize|manager/i.test(holder.name);
	if (!isManager || !is(method, 'identifier') || method.name !== 'add_setting') return false;
	const [id, options] = [argumentOf(node, 0, 'id'), argumentOf(node, 1, 'args')];
	// Without options, anything but a string may be a setting object that has its own.
	const entries = options ? entriesOf(options) : is(id, 'string', 'encapsed', 'bin') && new Map<string, Node>();
	return entries && isEmpty(entries.get('sanitize_callback')) && 'This Customizer setting is saved without sanitising.';
};

const navMenu: Judge = ({ node, calls }) => {
	if (calls === 'add_theme_support')
		return stringArgument(node, 0) === 'menus' && 'Support for "menus" is not declared this way.';
	if (calls !== 'wp_nav_menu' || !is(node, 'call')) return false;
	const options = argumentOf(node, 0, 'args');
	const entries = entriesOf(options);
	const query = options ? literalOf(options) : '';
	const lacksLocation = entries ? isEmpty(entries.get('theme_location')) : query?.includes('theme_location=') === false;
	return lacksLocation && 'This menu has no "theme_location", so users cannot choose what it shows.';
};

const JUDGES: [RuleName, Judge][] = [
	['forbidden-function', forbiddenFunction],
	['plugin-territory', pluginTerritory],
	['old-constant', oldConstant],
	['escaping', escaping],
	['customizer-sanitize', customizerSanitize],
	['nav-menu', navMenu],
];

export function checkCode(visits: Visit[]): Finding[] {
	const findings: Finding[] = [];
	for (const visit of visits) {
		for (const [rule, judge] of JUDGES) {
			const message = judge(visit);
			if (message) findings.push({ rule, message, ...positionOf(visit.node) });
		}
	}
	return findings;
}
