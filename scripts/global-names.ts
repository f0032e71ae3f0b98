// Rewrites the list of global names that a theme cannot declare: npx tsx scripts/global-names.ts WORDPRESS_FOLDER
// It starts that WordPress on the machine's PHP and on the newest WebAssembly PHP, and asks each what it has declared.
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { WASM_PHP_VERSIONS } from '../gulp/site/php-server.ts';
import { runPhp } from '../gulp/site/run-php.ts';
import { startSite } from '../gulp/site/site.ts';

const ASK = String.raw`<?php
require_once ABSPATH . 'wp-admin/includes/admin.php';
require_once ABSPATH . WPINC . '/class-wp-customize-manager.php';
new WP_Customize_Manager();

$found = array();
$add   = static function ( string $kind, $thing ) use ( &$found ): void {
	if ( $thing->isInternal() ) {
		$found[] = array( 'PHP', $kind, $thing->getName(), $thing->getExtensionName() );
	} elseif ( preg_match( '~/wp-(includes|admin)/~', $thing->getFileName() ) && ! strpos( $thing->getFileName(), '/sqlite' ) ) {
		$found[] = array( 'WordPress', $kind, $thing->getName(), '' );
	}
};
foreach ( array_merge( ...array_values( get_defined_functions() ) ) as $name ) {
	$add( 'function', new ReflectionFunction( $name ) );
}
foreach ( array_merge( get_declared_classes(), get_declared_interfaces(), get_declared_traits() ) as $name ) {
	$add( 'class', new ReflectionClass( $name ) );
}
return array( 'versions' => array( 'WordPress ' . $GLOBALS['wp_version'], 'PHP ' . PHP_VERSION ), 'found' => $found );`;

interface Answer {
	versions: string[];
	found: [owner: string, kind: string, name: string, extension: string][];
}

/** The extensions that a web host's PHP seldom has, and what only a command line or WebAssembly has. */
const RARE_EXTENSION = /^(FFI|pcntl|readline|shmop|sysv\w+|wasm\w+|post_message_to_js|dns_polyfill)$/i;
const RARE_NAME = /^(dl|cli_\w+|post_message_to_js)$|@anonymous/;

async function ask(core: string, phpVersion?: (typeof WASM_PHP_VERSIONS)[number]): Promise<Answer> {
	const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'themewright-names-')));
	try {
		const site = await startSite({ folder, env: process.env, core, phpVersion });
		return (await runPhp(site, ASK).finally(() => site.stop())) as Answer;
	} finally {
		rmSync(folder, { recursive: true, force: true });
	}
}

const [core] = process.argv.slice(2);
if (!core) throw new Error('Name the folder of a WordPress.');
const answers = [await ask(path.resolve(core)), await ask(path.resolve(core), WASM_PHP_VERSIONS.toSorted().at(-1))];

const names = new Map<string, string>();
// PHP comes last, since WordPress has stand-ins for what an older PHP lacks.
const all = answers.flatMap(({ found }) => found).sort(([a], [b]) => b.localeCompare(a));
for (const [owner, kind, name, extension] of all)
	if (!RARE_EXTENSION.test(extension) && !RARE_NAME.test(name)) names.set(`${kind} ${name.toLowerCase()}`, owner);

const lines = ['PHP', 'WordPress'].flatMap((owner) =>
	['function', 'class'].flatMap((kind) => {
		const keys = [...names.keys()].filter((key) => names.get(key) === owner && key.startsWith(`${kind} `));
		return [`# ${owner} ${kind}`, ...keys.map((key) => key.slice(kind.length + 1)).sort()];
	}),
);
const versions = [...new Set(answers.flatMap((answer) => answer.versions))].join(', ');
writeFileSync(
	'gulp/checks/rules/global-names.txt',
	`Written by scripts/global-names.ts from ${versions}.\n${lines.join('\n')}\n`,
);
