import { expect, test } from 'vitest';
import { addBlock } from '../../../gulp/commands/block/block.ts';
import { loadProject } from '../../../gulp/config/project.ts';
import { makeProject, makeStarter } from '../../support/project.ts';
import { snapshot } from '../../support/zip.ts';

const add = async ({ root }, name, ...more) => addBlock(await loadProject({ root, args: ['--name', name, ...more] }));
const REQUIRE = "require_once __DIR__ . '/inc/register-blocks.php';";

test('the first block of a starter adds the pipeline and a component, and the second only itself', async () => {
	const project = makeStarter({
		'config/config.json': '{\n  // Mine.\n  "theme": { "name": "Heron" }\n}\n',
		'.gitignore': '/theme/assets/js/*\n',
	});
	await add(project, 'Öffnungs "Zeiten"');
	const metadata = JSON.parse(project.read('theme/assets/blocks/src/oeffnungs-zeiten/block.json'));
	expect(metadata).toMatchObject({ name: 'wp-rig/oeffnungs-zeiten', title: 'Öffnungs "Zeiten"', textdomain: 'wp-rig' });
	expect(project.read('config/config.json')).toMatch(/\/\/ Mine\.[^]*\n {6}"type": "blocks"/);
	expect(project.read('theme/inc/Theme.php')).toContain('new Blocks\\Component(),');
	// Not the template directory, which in a child theme is the parent's.
	expect(project.read('theme/inc/Blocks/Component.php')).toContain("dirname( __DIR__, 2 ) . '/assets/blocks'");
	expect(project.read('.gitignore')).toContain('/theme/assets/blocks/*\n!/theme/assets/blocks/src/\n');
	expect((await add(project, 'second', '--kind', 'static')).others).toEqual([]);
});

test.each([
	[undefined, `<?php\n\n${REQUIRE}\n`],
	['<?php\r\na(); // Last.\r\n?>\r\n', `<?php\r\na(); // Last.\r\n\r\n${REQUIRE}\r\n?>\r\n`],
	['<?php\nnamespace A {\n\ta();\n}\n', `<?php\nnamespace A {\n\ta();\n\n${REQUIRE}\n}\n`],
])('any other theme gets a file that functions.php loads: %j', async (before, after) => {
	const project = makeProject(before ? { 'functions.php': before } : {});
	await add(project, 'note');
	expect(project.read('functions.php')).toBe(after);
	expect(project.read('inc/register-blocks.php')).toContain("dirname( __DIR__ ) . '/assets/blocks'");
});

test.each([
	['<?php\n// Later: register what blocks-manifest.php lists.\n', true],
	["<?php\nregister_all( __DIR__ . '/assets/blocks/blocks-manifest.php' );\n", false],
])('the registration is left out only where code, and not a comment, names the manifest: %j', async (code, isAdded) => {
	const project = makeProject({ 'functions.php': code });
	await add(project, 'note');
	expect(project.exists('inc/register-blocks.php')).toBe(isAdded);
});

test('a block that cannot be added changes nothing', async () => {
	const project = makeProject({ 'functions.php': '<?php\nreturn 1;\n', 'assets/blocks/old/block.json': '{}' });
	const before = snapshot(project);
	await expect(add(project, '7up')).rejects.toThrow('cannot name a block');
	await expect(add(project, '../up')).rejects.toThrow('cannot name a block');
	await expect(add(project, 'a', '--kind', 'live')).rejects.toThrow('--kind is one of');
	await expect(add(project, 'old')).rejects.toThrow('is taken');
	await expect(add(project, 'src')).rejects.toThrow('is taken');
	await expect(add(project, 'a')).rejects.toThrow('cannot be registered');
	expect(snapshot(project)).toEqual(before);

	project.write({ 'functions.php': '<?php\n', inc: 'not a folder' });
	const later = snapshot(project);
	await expect(add(project, 'a')).rejects.toThrow();
	expect(snapshot(project)).toEqual(later);
});
