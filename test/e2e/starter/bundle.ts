import { expect } from 'vitest';
import { makeStarter } from '../../support/project.ts';

/** Bundles a scratch copy of a starter for release, with warnings as errors. */
export async function bundleStarter(starter?, name = 'Halyard') {
	const project = makeStarter({ 'config/config.local.json': { theme: { name } } }, starter);
	const { code, output } = await project.run(['bundle', '--prod', '--strict']);
	expect(code, output).toBe(0);
	return { project, zip: project.path(`dist/${name.toLowerCase()}.zip`) };
}

/** Installs a child of whichever starter the site has, and sees that its sheet comes last. */
export async function expectChildToRender(site) {
	const { zip } = await bundleStarter({ kind: 'child', parent: 'halyard' }, 'Tender');
	await site.installTheme(zip);
	const page = await (await site.fetch('/evening-tide/')).text();
	expect(page).toMatch(/Slack Water[^]*the kettle was on[^]*<\/html>/);

	const sheets = [...page.matchAll(/<(?:link rel=.stylesheet.|style) id=.((?:halyard|tender)-[\w-]+)-css/g)];
	expect(sheets.map(([, handle]) => handle)).toContain('halyard-global');
	expect(sheets.at(-1)[1]).toBe('tender-child');
	expect((await site.fetch(/http[^']*child\.min\.css[^']*/.exec(page.slice(sheets.at(-1).index))[0])).status).toBe(200);
}
