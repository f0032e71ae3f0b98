import type DependencyExtraction from '@wordpress/dependency-extraction-webpack-plugin';
import type { WebpackPluginInstance } from 'webpack';
import { loadCommonJs } from '../../project/common-js.ts';
import { aliasOf } from './import-settings.ts';
import type { Job } from './job.ts';
import { loadWithOwnCompilers } from './own-compilers.ts';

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

export const DEPENDENCIES_FILE = 'dependencies.json';

/** The plugin lists a handle for every external, and falls back on the package's name. */
export const NO_HANDLE = '(no handle)';

const IN_WORDPRESS = /^(@wordpress\/[^/]+|react(-dom)?|jquery|lodash(-es)?|moment)$/;

/** webpack reads `text/javascript` as an ES module, and `application/node` as CommonJS. */
const inline = (type: string, code: string): string => `data:${type};base64,${Buffer.from(code).toString('base64')}`;

function externalOf({ run }: Job, request: string): { global: string; handle?: string } | false | undefined {
	const { externals } = run.project.config.dev.scripts;
	return Object.hasOwn(externals, request) ? externals[request] : undefined;
}

/** The module that stands in for an import, if any. */
function standIn(job: Job, request: string): string | undefined {
	if (externalOf(job, request) !== undefined) return undefined;
	const { alias } = job.run.project.config.dev.scripts;
	const target = alias[`${request}$`] ?? alias[request];
	if (target === undefined && JSX_REQUEST.test(request)) return inline('text/javascript', JSX_RUNTIME);
	// webpack looks for externals before it applies an alias, so it would miss one that an alias leads to.
	if (typeof target !== 'string' || target === request) return undefined;
	const isExternal = externalOf(job, target) ?? IN_WORDPRESS.test(target);
	return isExternal ? inline('application/node', `module.exports = require(${JSON.stringify(target)});`) : undefined;
}

/** An empty name has a request bundled, and none leaves it to the plugin's own list. */
function requestToExternal(job: Job, request: string): string | string[] | undefined {
	const external = externalOf(job, request);
	if (external) return external.global.split('.');
	if (external === false || aliasOf(job, request) !== undefined) return '';
	if (/^@wordpress\/interactivity(-router)?$/.test(request)) {
		throw new Error(`WordPress offers "${request}" to script modules only. Ship this file through paths.copy.`);
	}
	// No global stands for a file inside a package, such as "@wordpress/components/build-style/style.css".
	return JSX_REQUEST.test(request) || /^@wordpress\/[^/]+\//.test(request) ? '' : undefined;
}

/** The plugins that turn imports of what WordPress ships into its globals, and list their script handles. */
export function wordpressGlobals(job: Job): WebpackPluginInstance[] {
	const webpack = loadCommonJs('webpack');
	const Extraction = loadWithOwnCompilers(
		'@wordpress/dependency-extraction-webpack-plugin',
	) as typeof DependencyExtraction;
	return [
		new Extraction({
			outputFormat: 'json',
			outputFilename: DEPENDENCIES_FILE,
			requestToExternal: (request) => requestToExternal(job, request),
			requestToHandle(request) {
				const external = externalOf(job, request);
				return external ? (external.handle ?? NO_HANDLE) : undefined;
			},
		}),
		new webpack.NormalModuleReplacementPlugin(/^/, (data) => {
			data.request = standIn(job, data.request) ?? data.request;
		}),
	];
}
