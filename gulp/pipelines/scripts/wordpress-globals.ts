import type { WebpackPluginInstance } from 'webpack';
import { loadCommonJs } from '../../project/common-js.ts';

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

/** An empty name has a request bundled, and none leaves it to the plugin's own list. */
function requestToExternal(request: string): string | undefined {
	if (/^@wordpress\/interactivity(-router)?$/.test(request)) {
		throw new Error(`WordPress offers "${request}" to script modules only. Ship this file through paths.copy.`);
	}
	// No global stands for a file inside a package, such as "@wordpress/components/build-style/style.css".
	return JSX_REQUEST.test(request) || /^@wordpress\/[^/]+\//.test(request) ? '' : undefined;
}

/** The plugins that turn imports of what WordPress ships into its globals, and list their script handles. */
export async function wordpressGlobals(): Promise<WebpackPluginInstance[]> {
	const webpack = loadCommonJs('webpack');
	const { default: DependencyExtraction } = await import('@wordpress/dependency-extraction-webpack-plugin');
	return [
		new DependencyExtraction({ outputFormat: 'json', outputFilename: DEPENDENCIES_FILE, requestToExternal }),
		new webpack.NormalModuleReplacementPlugin(JSX_REQUEST, `data:text/javascript;base64,${btoa(JSX_RUNTIME)}`),
	];
}
