import type { Release } from '../../release/release-file.ts';
import type { ThemeInfo } from '../facts.ts';
import type { Finding } from '../rules.ts';

/** The directory looks for these anywhere in a name, so ".sh" also turns down "icons.share.js". */
const FORBIDDEN_IN_NAME = `thumbs.db desktop.ini project.properties .kpf php.ini error_log web.config .sql .lubith
	.wie .dat .sh .zip favicon.ico .xml`.split(/\s+/);
const ALLOWED_NAMES = ['wpml-config.xml', 'loco.xml', 'phpcs.xml'];

function nameFault(file: string): string | undefined {
	const folder = /(?:^|\/)(\.git|\.svn|\.hg|\.bzr|__MACOSX)\//i.exec(file)?.[1];
	if (folder) return `anything in a "${folder}" folder`;
	const name = file.slice(file.lastIndexOf('/') + 1).toLowerCase();
	if (name.startsWith('.')) return 'hidden files';
	const part = FORBIDDEN_IN_NAME.find((forbidden) => name.includes(forbidden));
	return part && !ALLOWED_NAMES.includes(name) ? `a file with "${part}" in its name` : undefined;
}

/** The files that must be in the zip, and those that must not. */
export function checkFiles({ files }: Release, { parent, isBlockTheme }: ThemeInfo): Finding[] {
	const has = (name: string): boolean => files.some(({ path }) => path === name);
	const findings: Finding[] = [];
	if (!parent && !isBlockTheme && !has('index.php')) {
		const message = 'The zip has no index template, so WordPress will call the theme broken.';
		findings.push({ rule: 'index-template', path: 'index.php', message });
	}
	if (!files.some(({ path }) => /^readme\.txt$/i.test(path))) {
		findings.push({ rule: 'required-file', path: 'readme.txt', message: 'The zip has no readme.txt.' });
	}
	if (isBlockTheme && !parent && !has('theme.json')) {
		findings.push({ rule: 'required-file', path: 'theme.json', message: 'This block theme has no theme.json.' });
	}
	for (const { path } of files) {
		const fault = nameFault(path);
		if (fault) findings.push({ rule: 'forbidden-file', path, message: `The theme directory turns down ${fault}.` });
	}
	return findings;
}
