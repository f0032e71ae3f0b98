// The PostCSS plugins of the old build that change what a sheet means.
import { withoutComments } from '../../../migrate/imports.ts';
import { isRequire, nameOf, readScript } from '../../../migrate/old-build/literals.ts';
import { located, objectOf, readObject } from '../../../migrate/survey.ts';
import type { Evidence } from './evidence.ts';

/** What our own chain does, what only minifies or reports, and what serves a loader of webpack. */
const NOT_NEEDED =
	/^(autoprefixer|cssnano.*|rtlcss|stylelint|tailwindcss\/nesting|@csstools\/.*|postcss-(import|preset-env|cssnext|nesting|custom-(media|properties|selectors)|calc|csso|clean|minify|rtl(css)?|reporter|url|scss|flexbugs-fixes|discard-.*|merge-.*|move-props-to-bg-image-query))$/;

interface Postcss {
	/** Each with its options, or with `undefined` where those are computed. */
	plugins: [name: string, options: unknown][];
	/** Every package that the config names. */
	packages: string[];
}

const isLiteral = (value: unknown): boolean =>
	value !== undefined && (typeof value !== 'object' || Object.values(value ?? {}).every(isLiteral));

function pluginsIn({ survey }: Evidence, file: string): Postcss['plugins'] {
	const { nodes, valueOf, packageOf } = readScript(survey, file);
	const key = /postcss[^/]*$/i.test(file) ? /^plugins$/ : /^postcss$/i;
	const lists = nodes.flatMap((node) => {
		if (node.type === 'ObjectProperty' && key.test(nameOf(node.key))) return node.value;
		if (node.type === 'VariableDeclarator' && key.test(nameOf(node.id))) return node.init ?? [];
		return node.type === 'CallExpression' && /^postcss$/i.test(nameOf(node)) ? (node.arguments.at(-1) ?? []) : [];
	});
	return lists.flatMap((list): Postcss['plugins'] => {
		if (list.type === 'ObjectExpression') return key.test('plugins') ? Object.entries(objectOf(valueOf(list))) : [];
		return (list.type === 'ArrayExpression' ? list.elements : []).flatMap((item): Postcss['plugins'] => {
			const [first, second] = item?.type === 'ArrayExpression' ? item.elements : [item];
			const options = first?.type === 'CallExpression' && !isRequire(first) ? first.arguments[0] : second;
			const name = packageOf(first);
			return name ? [[name, options ? valueOf(options) : true]] : [];
		});
	});
}

/** `sheets` are all the sources that will pass through it. */
export function findPostcss(evidence: Evidence, sheets: string[]): Postcss {
	const { survey, old, traced } = evidence;
	const inJson = [
		old.manifest.postcss,
		...['.postcssrc', '.postcssrc.json'].map((name) => readObject(survey, located(survey, name))),
	];
	const listed = [
		...old.tooling.flatMap((file) => (/\.[cm]?[jt]s$/.test(file) ? pluginsIn(evidence, file) : [])),
		...inJson.flatMap((config) => Object.entries(objectOf(objectOf(config).plugins))),
	].filter(([, options]) => options !== false);
	const packages = [...new Set(listed.map(([name]) => name))].filter((name) => !name.startsWith('.'));
	// A config that makes one sheet from another is for that pipeline alone.
	const plugins = new Map(
		traced.some((one) => one.hasOwnPostcss) ? [] : listed.filter(([name]) => !NOT_NEEDED.test(name)),
	);

	// A toolkit, or Tailwind's own command, has these without a word in any config.
	const text = sheets.map((file) => withoutComments(survey.read(file))).join('\n');
	const plain = sheets.filter((file) => /\.p?css$/.test(file)).map((file) => withoutComments(survey.read(file)));
	const hasTailwind = [...plugins.keys()].some((name) => name.includes('tailwindcss'));
	if (!hasTailwind && /@import\s+['"]tailwindcss(\/\w+\.css)?['"]/.test(text))
		plugins.set('@tailwindcss/postcss', true);
	else if (!hasTailwind && /@tailwind\s|@import\s+['"]tailwindcss\//.test(text)) plugins.set('tailwindcss', true);
	if (plain.some((css) => /@define-mixin\s/.test(css)) && !plugins.has('postcss-mixins'))
		plugins.set('postcss-mixins', true);
	if (plain.some((css) => /&(__|--)\w/.test(css)) && !plugins.has('postcss-nested'))
		plugins.set('postcss-nested', true);
	const tidy = (options: unknown): unknown =>
		!isLiteral(options) ? undefined : JSON.stringify(options) === '{}' || options;
	return { plugins: sheets.length > 0 ? [...plugins].map(([name, options]) => [name, tidy(options)]) : [], packages };
}
