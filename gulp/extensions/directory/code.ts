// The rules that one node of a PHP file can break.
import { type Check, type FileContext, php, type PhpVisit } from '../../api/checks.ts';
import { ownFiles, proseOf, reportWords } from './text.ts';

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

const stringArgument = (node: php.Node, index: number): string | undefined =>
	php.is(node, 'call') ? php.literalOf(php.argumentOf(node, index)) : undefined;

const isEmpty = (value: php.Node | undefined): boolean =>
	!value || value.kind === 'nullkeyword' || (php.is(value, 'boolean') && !value.value) || php.literalOf(value) === '';

type EachFile = (context: FileContext) => void;

/** Reports each node that `messageFor` has a message for. */
const eachNode =
	(messageFor: (visit: PhpVisit) => string | false | undefined): EachFile =>
	({ file, report }) => {
		for (const visit of file.php()?.visits ?? []) {
			const message = messageFor(visit);
			if (message) report({ message, ...php.positionOf(visit.node) });
		}
	};

const classicOnly =
	(eachFile: EachFile): EachFile =>
	(context) => {
		if (!context.release.isBlockTheme) eachFile(context);
	};

export const forbiddenFunction: Check = {
	description: '`eval`, shell commands, `ini_set`, `base64_encode`, `base64_decode`, `uudecode` and `str_rot13`.',
	hint: 'Hosts often disable it, and reviewers take it for hidden code. Do without it.',
	filter: ownFiles('php'),
	eachFile: eachNode(({ node, calls }) => {
		if (php.is(node, 'encapsed') && node.type === 'shell')
			return 'Backticks run a shell command, which a theme may not do.';
		const name = TAKE_CALLBACK.has(calls) ? stringArgument(node, 0) : calls;
		return (node.kind === 'eval' || FORBIDDEN.has(name)) && `A theme may not call ${name ?? 'eval'}().`;
	}),
};

const pluginCalls = eachNode(({ node, calls = '' }) => {
	if (PLUGIN_FUNCTIONS.has(calls)) return `${calls}() is the work of a plugin.`;
	if (!/^(add|remove)_(action|filter)$/.test(calls)) return false;
	const [hook, callback] = [stringArgument(node, 0), stringArgument(node, 1)];
	if (calls.startsWith('add')) return PLUGIN_FILTERS.has(hook) && `Filtering "${hook}" is the work of a plugin.`;
	return CORE_CALLBACKS.get(hook)?.has(callback) && `Removing ${callback} from "${hook}" is the work of a plugin.`;
});

export const pluginTerritory: Check = {
	description:
		"Post types, taxonomies, blocks, roles and shortcodes; filters on upload types and contact methods; removing core's output from `wp_head` and `template_redirect`.",
	hint: 'Move it to a plugin, so that it outlasts a change of theme.',
	filter: ownFiles('php'),
	eachFile(context) {
		pluginCalls(context);
		if (!context.file.text().includes('registerBlockType')) return;
		const inScripts = proseOf(context.file).matchAll(/\bregisterBlockType(?=\s*\()/g);
		reportWords(context, inScripts, 'adds a block, which is the work of a plugin');
	},
};

export const oldConstant: Check = {
	description: '`TEMPLATEPATH`, `STYLESHEETPATH`, `HEADER_IMAGE` and their kin. Classic themes only.',
	hint: 'Use get_template_directory() and its kin, or the arguments of add_theme_support().',
	filter: ownFiles('php'),
	eachFile: classicOnly(
		eachNode(({ node, calls }) => {
			const name = php.is(node, 'name') ? node.name.replace(/^\\/, '') : calls === 'define' && stringArgument(node, 0);
			return name && OLD_CONSTANTS.has(name) && `The constant ${name} is deprecated.`;
		}),
	),
};

export const escaping: Check = {
	description: '`home_url()` or `get_template_directory_uri()` printed directly.',
	hint: 'Wrap the call in esc_url().',
	filter: ownFiles('php'),
	eachFile(context) {
		const calls = context.file.php()?.visits.filter((visit) => UNESCAPED.has(visit.calls)) ?? [];
		if (calls.length === 0) return;
		const names = new Map(calls.map((visit) => [visit.node, visit.calls]));
		eachNode(({ node }) => {
			if (!php.is(node, 'echo', 'print')) return false;
			const printed = (php.is(node, 'echo') ? node.expressions : [node.expression]).flatMap(php.partsOf);
			const name = printed.map((part) => names.get(part)).find(Boolean);
			return name && `${name}() is printed without escaping.`;
		})(context);
	},
};

export const customizerSanitize: Check = {
	description: '`add_setting()` with no `sanitize_callback`. Classic themes only.',
	hint: 'Give it a "sanitize_callback", such as "sanitize_text_field".',
	filter: ownFiles('php'),
	eachFile: classicOnly(
		eachNode(({ node }) => {
			if (!php.is(node, 'call') || !php.is(node.what, 'propertylookup')) return false;
			const { what: owner, offset: method } = node.what;
			const holder: php.Node = php.is(owner, 'propertylookup') ? owner.offset : owner;
			const isManager =
				php.is(holder, 'variable', 'identifier') &&
				typeof holder.name === 'string' &&
				/customize|manager/i.test(holder.name);
			if (!isManager || !php.is(method, 'identifier') || method.name !== 'add_setting') return false;
			const [id, options] = [php.argumentOf(node, 0, 'id'), php.argumentOf(node, 1, 'args')];
			// Without options, anything but a string may be a setting object that has its own.
			const entries = options
				? php.entriesOf(options)
				: php.is(id, 'string', 'encapsed', 'bin') && new Map<string, php.Node>();
			return (
				entries && isEmpty(entries.get('sanitize_callback')) && 'This Customizer setting is saved without sanitising.'
			);
		}),
	),
};

export const navMenu: Check = {
	description: '`wp_nav_menu()` with no `theme_location`, and support for `menus`. Classic themes only.',
	hint: 'Register a location with register_nav_menus(), and pass it as "theme_location".',
	filter: ownFiles('php'),
	eachFile: classicOnly(
		eachNode(({ node, calls }) => {
			if (calls === 'add_theme_support')
				return stringArgument(node, 0) === 'menus' && 'Support for "menus" is not declared this way.';
			if (calls !== 'wp_nav_menu' || !php.is(node, 'call')) return false;
			const options = php.argumentOf(node, 0, 'args');
			const entries = php.entriesOf(options);
			const query = options ? php.literalOf(options) : '';
			const lacksLocation = entries
				? isEmpty(entries.get('theme_location'))
				: query?.includes('theme_location=') === false;
			return lacksLocation && 'This menu has no "theme_location", so users cannot choose what it shows.';
		}),
	),
};
