import { networkInterfaces } from 'node:os';
import type { Project } from '../project/project.ts';
import { painter } from '../run/report/terminal.ts';
import type { Site } from '../wordpress/site.ts';

function networkAddresses(home: URL): string[] {
	const found = Object.values(networkInterfaces())
		.flatMap((addresses) => addresses ?? [])
		.filter(({ family, internal }) => family === 'IPv4' && !internal)
		.map(({ address }) => `${home.protocol}//${address}:${home.port}${home.pathname}`);
	return found.length > 0 ? found : ['none: this machine is on no network'];
}

/** Says where the site is. `behind` is the embedded site, or the address of the user's own. */
export function showBanner({ config, env }: Project, home: URL, behind: Site | URL): void {
	const rows = [
		['Site', home.href],
		...(config.dev.browserSync.external ? networkAddresses(home).map((address) => ['Network', address]) : []),
		['Admin', `${home.href}wp-admin/`],
	];
	if (behind instanceof URL) rows.push(['Proxying', behind.href]);
	else {
		const { user, password, versions, runtime } = behind;
		rows.push(['Login', `${user} / ${password}`]);
		rows.push([
			'Running',
			`WordPress ${versions.wordpress} on ${runtime === 'wasm' ? 'WebAssembly ' : ''}PHP ${versions.php}`,
		]);
	}
	const paint = painter(env);
	console.log(`\n${rows.map(([label = '', value]) => `  ${paint('bold', label.padEnd(9))}${value}`).join('\n')}`);
}
