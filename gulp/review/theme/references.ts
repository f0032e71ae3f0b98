import { unescape } from 'node:querystring';
import type { Release } from '../../release/release-file.ts';
import type { ThemeFacts, ThemeTraits } from '../facts.ts';
import type { Finding } from '../rules.ts';

function hintFor({ files, leftOut }: Release, missing: string): string | undefined {
	const excluded = leftOut.find(({ path }) => path === missing || (path.endsWith('/') && missing.startsWith(path)));
	if (excluded) return `It is left out (${excluded.reason.replace(/\.$/, '')}). export.filesToCopy can make it ship.`;
	const twin = files.find(({ path }) => path.toLowerCase() === missing.toLowerCase());
	return twin && `Did you mean "${twin.path}"? On most servers, upper and lower case differ.`;
}

/** The paths that files spell out must be in the zip. */
export function checkReferences(release: Release, facts: ThemeFacts, { parent }: ThemeTraits): Finding[] {
	const shipped = new Set(release.files.map(({ path }) => path));
	const isThere = (target: string): boolean =>
		shipped.has(target) ||
		shipped.has(unescape(target)) ||
		// Outside the theme, or a folder with a dot in its name.
		target.startsWith('../') ||
		release.files.some(({ path }) => path.startsWith(`${target}/`));
	return [...facts].flatMap(([file, { references = [] }]) =>
		references
			.filter(({ path, inherited }) => !(parent && inherited) && !isThere(path))
			.map(({ path, line, column, quote, required }): Finding => {
				const isFatal = required && file === 'functions.php';
				return {
					rule: isFatal ? 'missing-include' : 'missing-file',
					message: `${path} is not in the zip${isFatal ? ', and no page will load without it' : ''}.`,
					hint: hintFor(release, path),
					...{ path: file, line, column, quote },
				};
			}),
	);
}
