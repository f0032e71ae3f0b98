import { expect, test } from 'vitest';
import { chooseStarter, refuseOwnParent, starterFiles } from '../../../gulp/commands/init/starter.ts';

test.each([
	[{}, { kind: 'classic' }],
	[{ starter: 'block' }, { kind: 'block' }],
	[{ child: 'Divi 4.1' }, { kind: 'child', parent: 'Divi 4.1' }],
])('%j chooses %j', (flags, starter) => expect(chooseStarter(flags)).toEqual(starter));

test.each([
	[{ starter: 'blocks' }, undefined, 'There is no starter "blocks"'],
	[{ starter: 'block', child: 'astra' }, undefined, 'cannot be used together'],
	[{ child: '../astra' }, undefined, "the name of the parent's folder"],
	[{ child: 'astra */' }, undefined, "the name of the parent's folder"],
	[{ child: 'astra' }, 'theme', 'There is a theme here already'],
])('%j is refused', (flags, theme, message) => expect(() => chooseStarter(flags, theme)).toThrow(message));

test('a child cannot have the folder of its parent', () =>
	expect(() => refuseOwnParent({ kind: 'child', parent: 'Astra' }, 'astra')).toThrow('the folder of its parent'));

test("the block starter has Halyard's design, with the dark scheme as a variation, and documents only its own tags", () => {
	const [classic, block] = [starterFiles(), starterFiles({ kind: 'block' })];
	const [{ settings }, own] = [classic, block].map((files) => JSON.parse(String(files['theme/theme.json'])));
	const { dark, ...custom } = settings.custom;
	expect(own.settings).toEqual({ ...settings, custom });
	const night = JSON.parse(String(block['theme/styles/night.json'])).settings.color.palette;
	expect(Object.fromEntries(night.map(({ slug, color }) => [slug, color]))).toEqual(dark);
	expect(String(block['theme/inc/Template_Tags.php'])).toMatch(/is_amp\(\)\n.*print_styles/);
});

test('each variation sets all that another does, so that none shows through once it is pulled into theme.json', () => {
	const files = starterFiles({ kind: 'block' });
	const keysOf = (value, at = '') =>
		typeof value === 'object' ? Object.keys(value).flatMap((key) => keysOf(value[key], `${at}/${key}`)) : at;
	const [first, ...others] = Object.keys(files)
		.filter((name) => name.startsWith('theme/styles/'))
		.map((name) => keysOf(JSON.parse(String(files[name]))).sort());
	expect(first).toContain('/settings/custom/colorScheme');
	for (const keys of others) expect(keys).toEqual(first);
});

test('a child names its parent, and shares no class with one that still has the placeholders', () => {
	const child = starterFiles({ kind: 'child', parent: 'wp-rig' });
	expect(String(child['theme/style.css'])).toContain('\nTemplate: wp-rig\n');
	const namespaces = Object.values(child).flatMap((file) => /^namespace (.*);/m.exec(String(file))?.[1] ?? []);
	expect(new Set(namespaces)).toEqual(new Set(['WP_Rig\\WP_Rig\\Child', 'WP_Rig\\WP_Rig\\Child\\Styles']));
});
