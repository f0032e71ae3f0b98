import { expect, test } from 'vitest';
import { addComponent } from '../../../gulp/commands/component.ts';
import { makeProject, makeStarter } from '../../support/project.ts';
import { snapshot } from '../../support/zip.ts';

const add = (project, ...args) => project.work((run) => addComponent(run.project), args);

const themeClass = (body, namespace = 'Acme\\Shop') => `<?php
/** @package acme */
namespace ${namespace};

class Theme {
	protected $components = array();
	// get_default_components() { return array( in a comment ); }
	protected function get_default_components() : array {
${body}
	}
}
`;

test.each(['Archive_Content', 'archive content', ' archive-Content '])(
	'"%s" writes Archive_Content and adds one line to the starter',
	async (name) => {
		const project = makeStarter();
		const before = project.read('theme/inc/Theme.php');
		expect((await add(project, '--name', name)).messages).toBe('');

		const code = project.read('theme/inc/Archive_Content/Component.php');
		expect(code).toContain('namespace WP_Rig\\WP_Rig\\Archive_Content;');
		expect(code).toContain("return 'archive_content';");
		expect(code).not.toMatch(/templat/i);
		expect(project.read('theme/inc/Theme.php')).toBe(
			before.replace('new Styles\\Component(),\n', '$&\t\t\tnew Archive_Content\\Component(),\n'),
		);
	},
);

test("--tags adds the templating interface, in the theme's own namespace and package", async () => {
	const project = makeProject({ 'inc/Theme.php': themeClass('return [];') });
	await add(project, '--name', 'Cart', '--tags');
	const code = project.read('inc/Cart/Component.php');
	expect(code).toMatch(/@package acme\n[^]*namespace Acme\\Shop\\Cart;/);
	expect(code).toContain('use Acme\\Shop\\Templating_Component_Interface;');
	expect(code).toMatch(/implements Component_Interface, Templating_Component_Interface[^]*function template_tags\(\)/);
});

test.each([
	[
		"WP Rig's, which is followed by conditions",
		'\t\t$components = [\n\t\t\tnew A\\Component(),\n\t\t];\n\t\tif ( $x ) { $components[] = new B\\Component(); }\n\t\treturn $components;',
		['new A\\Component(),\n', 'new A\\Component(),\n\t\t\tnew Cart\\Component(),\n'],
	],
	[
		'one with spaces, a comment and no last comma',
		'  return array(\n    new A\\Component() // first, and only\n  );',
		['() // first, and only\n', '(), // first, and only\n    new Cart\\Component(),\n'],
	],
	['one on a single line', 'return [ new A\\Component() ];', ['() ]', '(), new Cart\\Component() ]']],
	['an empty one', '\treturn array(\n\t);', ['(\n\t);', '(\n\t\tnew Cart\\Component(),\n\t);']],
	['one that has the name already', 'return [ new Cart\\Component() ];', ['', '']],
])('registers in a list like %s', async (_, body, [from, to]) => {
	const project = makeProject({ 'inc/Theme.php': themeClass(body) });
	expect((await add(project, '--name', 'Cart')).messages).toBe('');
	expect(project.read('inc/Theme.php')).toBe(themeClass(body.replace(from, to)));
});

test.each(['latin1', 'utf8'])('keeps CRLF and the bytes of a %s file', async (encoding) => {
	const file = (items) =>
		Buffer.from(themeClass(`// Crème\nreturn [\n${items}];`, 'Café').replaceAll('\n', '\r\n'), encoding);
	const project = makeProject({ 'inc/Theme.php': file('\tnew A(),\n') });
	await add(project, '--name', 'Cart');
	expect(project.bytes('inc/Theme.php')).toEqual(file('\tnew A(),\n\tnew Cart\\Component(),\n'));
	expect(project.bytes('inc/Cart/Component.php').toString(encoding)).toContain('namespace Café\\Cart;');
});

const listed = { 'inc/Theme.php': themeClass('return [];'), 'inc/AMP/Component.php': '<?php // Mine.' };

test.each([
	[[], listed, 'needs a name'],
	[['--name', 'AMP'], listed, 'AMP already exists'],
	[['--name', 'amp'], listed, 'AMP already exists'],
	[['--name', '../Cart'], listed, 'cannot name a component'],
	[['--name', '7seas'], listed, 'start with a letter'],
	[['--name', 'print'], listed, 'keyword of PHP'],
	[['--name', 'Cart'], {}, 'has no inc/Theme.php'],
	[['--name', 'Cart'], { 'inc/Theme.php': themeClass('return $this->scan();') }, /Theme\.php:8.*no list of components/],
	[['--name', 'Cart'], { 'inc/Theme.php': themeClass('return [ new ];') }, /Theme\.php:9.*does not parse/],
])('refuses %j where it cannot do it right, and changes nothing (%#)', async (args, files, message) => {
	const project = makeProject(files);
	const before = snapshot(project);
	expect((await add(project, ...args)).messages).toMatch(message);
	expect(snapshot(project)).toEqual(before);
});
