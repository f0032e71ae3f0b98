// `import { ReactComponent as Icon } from './icon.svg'`, as blocks that are written for wp-scripts do.
import { readFileSync } from 'node:fs';
import type { XastChild, XastElement } from 'svgo/browser';
import type { Compiler } from 'webpack';
import { messageOf, UserError } from '../../disk/diagnostic.ts';
import { readText } from '../../disk/text.ts';

export const COMPONENT_QUERY = '?component';

/** A webpack plugin. Only a script that asks for a component gets one, so that no other comes to need React. */
export const markSvgComponents =
	(textOf: (file: string) => string | undefined) =>
	(compiler: Compiler): void => {
		compiler.hooks.normalModuleFactory.tap('themewright', ({ hooks }) => {
			hooks.beforeResolve.tap('themewright', (data) => {
				if (/\.svg$/i.test(data.request) && textOf(data.contextInfo.issuer)?.includes('ReactComponent'))
					data.request += COMPONENT_QUERY;
			});
		});
	};

const inCamelCase = (name: string): string =>
	/^(data|aria|-)-/.test(name) ? name : name.replace(/[-:](\w)/g, (_, letter: string) => letter.toUpperCase());

function propsOf({ attributes: { class: className, style, ...others } }: XastElement): string {
	const renamed = (pairs: string[][]): object =>
		Object.fromEntries(pairs.map(([name = '', value]) => [inCamelCase(name), value] as const));
	const declarations = [...(style ?? '').matchAll(/([\w-]+)\s*:\s*((?:\([^)]*\)|[^;])+)/g)].map((match) =>
		match.slice(1),
	);
	return JSON.stringify({ ...renamed(Object.entries(others)), className, style: style && renamed(declarations) });
}

function codeOf(node: XastChild, props = (own: string): string => own): string[] {
	if (node.type === 'text' || node.type === 'cdata') return [JSON.stringify(node.value)];
	if (node.type !== 'element') return [];
	const children = node.children.flatMap((child) => codeOf(child));
	return [`createElement(${[JSON.stringify(node.name), props(propsOf(node)), ...children].join(', ')})`];
}

/** The script that stands for an SVG file: a component, and as the default export a `data:` address. */
export async function svgComponent(file: string): Promise<string> {
	const { optimize } = await import('svgo/browser');
	let nodes: XastChild[] = [];
	try {
		optimize(readText(file), {
			plugins: ['removeMetadata', 'removeEditorsNSData', { name: 'read', fn: (root) => void (nodes = root.children) }],
		});
	} catch (error) {
		const { line, column, reason = messageOf(error) } = error as { line?: number; column?: number; reason?: string };
		throw new UserError({ file, line, column, message: `This is not valid SVG: ${reason}` });
	}
	const [element = 'null'] = nodes.flatMap((node) => codeOf(node, (own) => `Object.assign(${own}, props)`));
	return `import { createElement } from 'react';
export function ReactComponent(props) { return ${element}; }
export default 'data:image/svg+xml;base64,${readFileSync(file).toString('base64')}';`;
}
