// The theme files that pages and their stylesheets ask for, and that are not there.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { positionAt } from '../disk/diagnostic.ts';
import { isFolder } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { cssAddresses } from '../parsers/css.ts';
import { htmlAddresses } from '../parsers/html.ts';
import { quoted, type ShippedLocation, type SiteFinding } from './findings.ts';
import { type Installed, ownerOf, ownFileAt, storedFiles, whereWritten } from './installed.ts';
import type { Page } from './visit.ts';

/** Name by name, since this disk may ignore letter case where the live server does not. */
const isThere = (root: string, wanted: string): boolean =>
	wanted.split('/').every((name, index, names) => {
		const folder = path.join(root, ...names.slice(0, index));
		return isFolder(folder) && readdirSync(folder).includes(name);
	});

/** The code that most likely names a file. It may add the folder, a suffix or the extension itself. */
export function whereNamed(wanted: string, installed: Installed): ShippedLocation | undefined {
	const name = path.posix.basename(wanted);
	const stem = name.split('.')[0]?.replace(/-rtl$/, '') ?? name;
	const inside = wanted.split('/').slice(2).join('/');
	return whereWritten(
		installed,
		[inside, name, name.replace('-rtl', ''), `/${stem}.`, `/${stem}'`, ...quoted(stem)],
		wanted,
	);
}

export function whatIsMissing(wanted: string, installed: Installed): string {
	const owner = ownerOf(installed, wanted);
	const zip = installed.projects.length > 1 ? `the zip of ${owner?.release.slug}` : 'the zip';
	return owner ? `${wanted.slice(owner.folder.length + 1)}, which ${zip} lacks` : `${wanted}, which is not there`;
}

/** Each finding is `about` the file that is missing. */
export function missingFiles(pages: Page[], installed: Installed): SiteFinding[] {
	const [shipped, folders] = [storedFiles(installed), installed.projects.map(({ folder }) => folder)];
	// A theme may write a file while it runs, as one that compiles its Sass on the server does.
	const exists = (wanted: string): boolean => shipped.has(wanted) || isThere(installed.content, wanted);
	const findings: SiteFinding[] = [];
	const followed = new Set<string>();
	const named = new Map<string, ShippedLocation | undefined>();

	function ask(address: string, base: URL, label: string, location?: ShippedLocation): void {
		const wanted = ownFileAt(address, base, folders);
		if (!wanted) return;
		if (!exists(wanted)) {
			if (!location && !named.has(wanted)) named.set(wanted, whereNamed(wanted, installed));
			const message = `${location ? 'This stylesheet' : 'The page'} asks for ${whatIsMissing(wanted, installed)}`;
			findings.push({
				rule: 'missing-asset',
				message,
				about: wanted,
				address: label,
				...(location ?? named.get(wanted)),
			});
		}
		const sheet = wanted.endsWith('.css') && !followed.has(wanted) && shipped.get(wanted);
		if (!sheet) return;
		followed.add(wanted);
		const css = readText(sheet.stored);
		for (const { address: inner, start } of cssAddresses(css)) {
			const quote = path.posix.basename(inner.replace(/[?#].*/, ''));
			if (!inner.startsWith('data:'))
				ask(inner, new URL(address, base), label, { file: wanted, line: positionAt(css, start).line, quote });
		}
	}

	for (const { body, type, url, label } of pages.toSorted((a, b) => a.label.length - b.label.length)) {
		const addresses = type.includes('html') ? htmlAddresses(body).map(({ address }) => address) : [];
		for (const address of new Set(addresses)) ask(address, url, label);
	}
	return findings;
}
