// Generates the themes that are measured. The one without libraries has, at scale 1, 64 KB of CSS in ten entries, 34 KB of scripts in five, and 100 PHP files.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function filled(bytes, make) {
	let text = '';
	for (let n = 0; text.length < bytes; n++) text += make(n);
	return text;
}

const rule = (name, n) => `.${name}-${n} {
	display: flex;
	margin: 0 ${n + 1}px var(--gap) 0;
	color: var(--ink-${n % 8});
	user-select: none;

	& a:hover {
		padding-left: calc(var(--gap) * ${n + 2});
	}

	@media (--wide) {
		float: left;
	}
}

`;

const widget = (name, n) => `export function ${name}Step${n}( root, { delay = ${n * 10}, ...rest } = {} ) {
	const items = [ ...root.querySelectorAll( '.${name}-${n}' ) ];
	// Reveal the items one after another.
	items.forEach( ( item, index ) => {
		const label = item.getAttribute( 'title' )?.trim() ?? __( 'Item of ${name}', 'wp-rig' );
		setTimeout( () => item.setAttribute( 'aria-label', \`\${ label } \${ index }\` ), delay * index );
	} );
	return { ...rest, count: items.length };
}

`;

export const template = (n) => `<?php
/**
 * Part ${n}.
 *
 * @package wp_rig
 */

namespace WP_Rig\\WP_Rig;

${times(
	4,
	(k) => `function wp_rig_part_${n}_${k}( array $items ): void {
	foreach ( $items as $item ) {
		if ( is_singular() && $item->ID > ${k} ) {
			?>
			<p class="wp-rig-part"><?php esc_html_e( 'Text ${k} of part ${n}', 'wp-rig' ); ?></p>
			<?php
		}
		echo esc_html( apply_filters( 'wp_rig_title', get_the_title( $item ) ) );
	}
}
`,
).join('\n')}`;

function styles(scale) {
	const files = {
		'_custom-media.css': '@custom-media --wide (min-width: 48em);\n',
		'_custom-properties.css': `:root {\n\t--gap: 1rem;\n${times(8, (n) => `\t--ink-${n}: #${n}${n}4466;\n`).join('')}}\n`,
	};
	for (let sheet = 0; sheet < 10 * scale; sheet++) {
		const names = times(4, (part) => `sheet${sheet}-part${part}`);
		files[`sheet-${sheet}.css`] = names.map((name) => `@import "parts/_${name}.css";\n`).join('');
		for (const name of names) files[`parts/_${name}.css`] = filled(1480, (n) => rule(name, n));
	}
	return files;
}

function scripts(scale) {
	const files = {};
	for (let entry = 0; entry < 5 * scale; entry++) {
		const names = times(3, (part) => `entry${entry}Part${part}`);
		const imports = names.map((name) => `import * as ${name} from './_parts/${name}';\n`).join('');
		const start = `for ( const step of Object.values( { ${names.map((name) => `...${name}`).join(', ')} } ) ) {\n\tstep( document.body );\n}\n`;
		files[`entry-${entry}.js`] = `${imports}\n${start}`;
		for (const name of names) {
			const body = filled(1800, (n) => widget(name, n));
			files[`_parts/${name}.js`] = `import { __ } from '@wordpress/i18n';\n\n${body}`;
		}
	}
	return files;
}

/** Smooth shapes under fine grain, which compress about as a photograph does. */
async function photograph() {
	const [width, height] = [1600, 1067];
	const shapes = await sharp(randomBytes(24 * 16 * 3), { raw: { width: 24, height: 16, channels: 3 } })
		.resize(width, height)
		.raw()
		.toBuffer();
	const grain = randomBytes(width * height);
	const pixels = shapes.map((value, index) => Math.min(255, value + (grain[Math.floor(index / 3)] >> 4)));
	return sharp(pixels, { raw: { width, height, channels: 3 } })
		.jpeg({ quality: 92 })
		.toBuffer();
}

export function writeFiles(folder, files) {
	for (const [name, contents] of Object.entries(files)) {
		fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
		fs.writeFileSync(path.join(folder, name), contents);
	}
}

export async function generateTheme(root, { scale = 1, photographs = false, videoMegabytes = 0 } = {}) {
	fs.rmSync(root, { recursive: true, force: true });
	const theme = path.join(root, 'theme');
	writeFiles(root, {
		'package.json': '{ "private": true }',
		'gulpfile.mjs': "export * from 'themewright';\n",
		'.browserslistrc': fs.readFileSync(new URL('../../.browserslistrc', import.meta.url)),
		'config/config.json': JSON.stringify({ theme: { name: 'Blue Heron', author: 'The Blue Heron Contributors' } }),
	});
	writeFiles(theme, {
		'style.css': '/*\nTheme Name: WP Rig\nText Domain: wp-rig\nVersion: 1.0.0\n*/\n',
		'index.php':
			'<!DOCTYPE html><html><head><?php wp_head(); ?></head><body><p>Hello</p><?php wp_footer(); ?></body></html>\n',
		'functions.php': `<?php\nadd_action( 'wp_enqueue_scripts', fn() => wp_enqueue_style( 'wp-rig', get_theme_file_uri( 'assets/css/sheet-0.min.css' ) ) );\n`,
		...Object.fromEntries(times(100 * scale - 2, (n) => [`inc/group-${n % (5 * scale)}/part-${n}.php`, template(n)])),
	});
	writeFiles(path.join(theme, 'assets/css/src'), styles(scale));
	writeFiles(path.join(theme, 'assets/js/src'), scripts(scale));
	for (let n = 0; photographs && n < 20 * scale; n++)
		writeFiles(theme, { [`assets/images/src/photo-${n}.jpg`]: await photograph() });
	for (let n = 0; n < videoMegabytes / 10; n++) {
		fs.mkdirSync(path.join(theme, 'assets/static/video'), { recursive: true });
		fs.appendFileSync(path.join(theme, `assets/static/video/film-${n % 2}.mp4`), randomBytes(10e6));
	}
	return root;
}

/** Removes all that any of the tools built or cached, for a cold run. */
export function makeCold(root) {
	const built = ['css', 'js', 'images', '.'].flatMap((kind) => {
		const folder = path.join(root, 'theme/assets', kind);
		const isSource = (name) => ['src', 'css', 'js', 'images', 'pictures', 'static'].includes(name);
		return fs.existsSync(folder)
			? fs
					.readdirSync(folder)
					.filter((name) => !isSource(name))
					.map((name) => path.join(folder, name))
			: [];
	});
	const folders = ['.themewright', 'dist', 'build', 'theme/languages', 'node_modules/.cache'].map((name) =>
		path.join(root, name),
	);
	for (const file of [...built, ...folders]) fs.rmSync(file, { recursive: true, force: true });
}
