// Imports of what WordPress ships become its globals or script modules, and the entry's dependencies.
import path from 'node:path';
import type DependencyExtraction from '@wordpress/dependency-extraction-webpack-plugin';
import type { WebpackPluginInstance } from 'webpack';
import { packageRoots } from '../../../config/user-code.ts';
import { UserError } from '../../../disk/diagnostic.ts';
import { findPackage } from '../../../disk/installation.ts';
import { loadCommonJs, loadWithOwnCompilers } from '../../../disk/packages.ts';
import { pathInNodeModules } from '../../../disk/paths.ts';
import { aliasOf } from '../../entries/aliases.ts';
import type { Dependency, ScriptJob } from '../job.ts';

/** WordPress has had a `react-jsx-runtime` script only since 6.6. This one needs only `react`. */
const JSX_RUNTIME = `import { createElement, Fragment } from 'react';
function jsx( type, props, key ) {
	return createElement( type, key === undefined ? props : Object.assign( { key: key }, props ) );
}
function jsxs( type, props, key ) {
	// Passed one by one, children that are written out need no keys.
	var own = Object.assign( key === undefined ? {} : { key: key }, props );
	return createElement.apply( null, [ type, own ].concat( props.children ) );
}
function jsxDEV( type, props, key, isWrittenOut ) {
	return ( isWrittenOut ? jsxs : jsx )( type, props, key );
}
export { Fragment, jsx, jsxs, jsxDEV };
`;
const JSX_REQUEST = /^react\/jsx(-dev)?-runtime(\.js)?$/;

/** Follows the name of a script, for the file that lists what it needs. */
export const DEPENDENCIES_ENDING = '.dependencies.json';

/** The plugin lists a handle for every external, and falls back on the package's name. */
const NO_HANDLE = '(no handle)';

const IN_WORDPRESS = /^(@wordpress\/[^/]+|react(-dom)?|jquery|lodash(-es)?|moment)$/;

/** The packages of its own that WordPress does not ship. */
const ALWAYS_BUNDLED =
	/^@wordpress\/(admin-ui|dataviews|fields|grid|icons|interface|kebab-case|style-runtime|ui|undo-manager|views)$/;

/** The script modules of WordPress that are not classic scripts too, as `@wordpress/a11y` is. */
const ONLY_A_MODULE =
	/^@wordpress\/(interactivity(-router(\/full-page)?)?|(core-)?abilities|boot|route|connectors|lazy-editor|workflow|latex-to-mathml(\/loader)?)$/;

/** webpack reads `text/javascript` as an ES module, and `application/node` as CommonJS. */
const inline = (type: string, code: string): string => `data:${type};base64,${Buffer.from(code).toString('base64')}`;

/** The packages that WooCommerce puts on the page, as its own dependency-extraction plugin lists them. */
const IN_WOOCOMMERCE =
	/^@woocommerce\/(blocks-(checkout|components|registry)|block-(data|templates)|price-format|settings(-editor)?|admin-layout|components|csv-export|currency|customer-effort-score|data|date|experimental|explat|navigation|notices|number|product-editor|remote-logging|tracks)$/;

/** Where the global in `wc`, or the handle after `wc-`, does not follow from the package's name. */
const WOOCOMMERCE_NAMES: Record<string, { global?: string; handle?: string }> = {
	'block-data': { global: 'wcBlocksData', handle: 'blocks-data-store' },
	'blocks-registry': { global: 'wcBlocksRegistry' },
	settings: { global: 'wcSettings' },
	data: { handle: 'store-data' },
	'csv-export': { handle: 'csv' },
};

/** Some of them are on npm too. A project that installs one, or gives it an alias, gets that copy. */
function fromWooCommerce({ run: { project }, source, reads }: ScriptJob, request: string): External {
	if (!IN_WOOCOMMERCE.test(request) || aliasOf(project, request) !== undefined) return undefined;
	reads.add(path.join(project.paths.root, 'node_modules', request, 'package.json'));
	if (findPackage(request, [path.dirname(source), ...packageRoots(project)])) return undefined;
	const name = request.slice('@woocommerce/'.length);
	const inCamelCase = name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
	const { global = inCamelCase, handle = name } = WOOCOMMERCE_NAMES[name] ?? {};
	return { global: `wc.${global}`, handle: `wc-${handle}` };
}

type External = { global: string; handle?: string } | 'module' | false | undefined;

function externalOf(job: ScriptJob, request: string): External {
	const { externals } = job.run.project.config.dev.scripts;
	return Object.hasOwn(externals, request) ? externals[request] : fromWooCommerce(job, request);
}

/** No global stands for a file inside a package, such as "@wordpress/components/build-style/style.css". */
function isBundled(job: ScriptJob, request: string): boolean {
	const external = externalOf(job, request);
	if (external !== undefined) return external === false;
	return (
		aliasOf(job.run.project, request) !== undefined ||
		(/^@wordpress\/[^/]+\//.test(request) && !ONLY_A_MODULE.test(request))
	);
}

const requiring = (request: string): string =>
	inline('application/node', `module.exports = require(${JSON.stringify(request)});`);

/** Moment's own file, by which its locales ask for it. They have to extend the copy that the script uses. */
const MOMENT_FILE = /^moment\/((dist|src)\/)?moment(\.js)?$/;

/** The module that stands in for an import from a folder, if any. */
function standIn(job: ScriptJob, request: string, folder: string): string | undefined {
	if (externalOf(job, request) !== undefined) return undefined;
	const inPackage = request.startsWith('.') ? pathInNodeModules(path.join(folder, request)) : request;
	if (
		MOMENT_FILE.test(inPackage ?? '') &&
		!job.settings.isModule &&
		!isBundled(job, 'moment') &&
		!isBundled(job, request)
	)
		return requiring('moment');
	const { alias } = job.run.project.config.dev.scripts;
	const target = alias[`${request}$`] ?? alias[request];
	if (target === undefined && JSX_REQUEST.test(request)) {
		// In a module, the JSX is refused where it stands, unless the theme brings its own React.
		return job.settings.isModule && !isBundled(job, 'react') ? undefined : inline('text/javascript', JSX_RUNTIME);
	}
	// webpack looks for externals before it applies an alias, so it would miss one that an alias leads to.
	if (typeof target !== 'string' || target === request) return undefined;
	const isExternal = externalOf(job, target) ?? IN_WORDPRESS.test(target);
	return isExternal ? requiring(target) : undefined;
}

/** An empty name has a request bundled, and none leaves it to the plugin's own list. */
function requestToExternal(job: ScriptJob, request: string): string | string[] | undefined {
	const external = externalOf(job, request);
	if (typeof external === 'object') return external.global.split('.');
	if (isBundled(job, request) || JSX_REQUEST.test(request)) return '';
	if (!external && !ONLY_A_MODULE.test(request)) return undefined;
	const hint = 'Build this file in a "modules" pipeline, or name it as a block\'s viewScriptModule.';
	throw new UserError({ message: `WordPress offers "${request}" to script modules only.`, hint });
}

/** The same for a script module, where "module-import" keeps a static import static and a dynamic one dynamic. */
function requestToExternalModule(job: ScriptJob, request: string): string {
	const external = externalOf(job, request);
	if (isBundled(job, request)) return '';
	if (typeof external === 'object' && !external.handle) return `var globalThis.${external.global}`;
	const isModule = external ? external === 'module' : ONLY_A_MODULE.test(request) || request === '@wordpress/a11y';
	if (isModule) return `module-import ${request}`;
	const isJsx = JSX_REQUEST.test(request);
	if (!external && !isJsx && (!IN_WORDPRESS.test(request.replace(/\/client$/, '')) || ALWAYS_BUNDLED.test(request)))
		return '';
	throw new UserError({
		message: `${isJsx ? 'JSX needs React, which WordPress offers' : `${IN_WOOCOMMERCE.test(request) ? 'WooCommerce' : 'WordPress'} offers "${request}"`} to classic scripts only, and this is a script module.`,
		hint: IN_WOOCOMMERCE.test(request)
			? 'Build this file as a classic script.'
			: `Build this file as a classic script, or install "${isJsx ? 'react' : request}" and set it to false in dev.scripts.externals.`,
	});
}

/** What goes in an .asset.php: sorted, the static ones first, and each once. */
export function dependenciesOf({ settings }: ScriptJob, listed: Dependency[]): Dependency[] {
	const idOf = (one: Dependency): string => (typeof one === 'string' ? one : one.id);
	const real = listed.filter(
		(one) => idOf(one) !== NO_HANDLE && !(settings.isModule && /^(globalThis\.|wp-polyfill$)/.test(idOf(one))),
	);
	const always = [...new Set(real.filter((one) => typeof one === 'string'))].sort();
	const later = real.filter((one) => !always.includes(idOf(one)));
	return [...always, ...new Map(later.map((one) => [idOf(one), one])).values()];
}

/** The plugins that turn imports of what WordPress ships into its globals, and list their script handles. */
export function wordpressGlobals(job: ScriptJob): WebpackPluginInstance[] {
	const webpack = loadCommonJs('webpack');
	const Extraction = loadWithOwnCompilers(
		'@wordpress/dependency-extraction-webpack-plugin',
	) as typeof DependencyExtraction;
	return [
		new Extraction({
			outputFormat: 'json',
			outputFilename: `[file]${DEPENDENCIES_ENDING}`,
			requestToExternal: (request) => requestToExternal(job, request),
			requestToExternalModule: (request) => requestToExternalModule(job, request),
			requestToHandle(request) {
				const external = externalOf(job, request);
				return typeof external === 'object' ? (external.handle ?? NO_HANDLE) : undefined;
			},
		}),
		new webpack.NormalModuleReplacementPlugin(/^/, (data) => {
			data.request = standIn(job, data.request, data.context) ?? data.request;
		}),
	];
}
