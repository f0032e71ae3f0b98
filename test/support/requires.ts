import { accessSync, constants, existsSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, beforeEach } from 'vitest';

/** Real themes that nobody here wrote. They belong to the machine: copy one before building it. */
export const DEBIAN_THEMES = '/usr/share/wordpress/wp-content/themes';

export const SSHD = '/usr/sbin/sshd';

function isProgram(file) {
	try {
		accessSync(file, constants.X_OK);
		return true;
	} catch {
		return false;
	}
}

/** The full path of the first of these programs that is on the PATH. */
export function onPath(...names) {
	const folders = (process.env.PATH ?? '').split(path.delimiter).filter(Boolean);
	const extensions = process.platform === 'win32' ? ['.exe', '.cmd', '.bat'] : [''];
	return names
		.flatMap((name) => folders.flatMap((folder) => extensions.map((extension) => path.join(folder, name + extension))))
		.find(isProgram);
}

/** The browser that most users have. */
export const wholeChromium = () => onPath('chromium', 'chromium-browser', 'google-chrome', 'chrome');

export const chromiumPath = () => process.env.CHROMIUM_PATH || onPath('chromium-headless-shell') || wholeChromium();

const TOOLS = {
	chromium: { found: chromiumPath, name: 'Chromium (on the PATH, or named by CHROMIUM_PATH)' },
	gettext: { found: () => onPath('msgfmt') && onPath('xgettext'), name: 'gettext (msgfmt and xgettext)' },
	php: { found: () => onPath('php'), name: 'PHP' },
	composer: { found: () => onPath('composer'), name: 'Composer' },
	openssh: { found: () => onPath('ssh') && existsSync(SSHD), name: "Debian's openssh-server" },
	git: { found: () => onPath('git'), name: 'git' },
	phpcs: { found: () => onPath('phpcs'), name: 'PHP_CodeSniffer (phpcs)' },
	'debian-themes': {
		found: () => ['twentytwentyone', 'twentytwentythree'].every((theme) => existsSync(path.join(DEBIAN_THEMES, theme))),
		name: "Debian's wordpress-theme-twentytwentyone and wordpress-theme-twentytwentythree",
	},
};

type Tool = keyof typeof TOOLS;

/** Whether the machine has all of these. A test that depends on them says so with `requires` or `needs`. */
export const has = (...tools: Tool[]) => tools.every((tool) => Boolean(TOOLS[tool].found()));

function reasonToSkip(tools: Tool[]) {
	const missing = tools.filter((tool) => !has(tool)).map((tool) => TOOLS[tool].name);
	if (missing.length === 0) return undefined;
	const reason = `needs ${missing.join(' and ')}`;
	if (process.env.CI === 'true') throw new Error(`This test ${reason}, and nothing may be skipped under CI=true.`);
	return reason;
}

/** For one test: `test('…', (context) => { needs(context, 'gettext'); … })`. */
export function needs(context, ...tools: Tool[]) {
	const reason = reasonToSkip(tools);
	if (!reason) return;
	// The default reporter counts skipped tests and does not say why.
	process.stderr.write(`skipped  ${context.task.name}: ${reason}\n`);
	context.skip(reason);
}

/**
 * For every test of a file or a `describe`: call it first there. It returns a `beforeAll` that runs only where the
 * tools are present, for set-up that uses them: `const setUp = requires('chromium'); setUp(async () => { … });`.
 */
export function requires(...tools: Tool[]) {
	beforeEach((context) => needs(context, ...tools));
	return (setUp) => {
		if (has(...tools)) beforeAll(setUp);
	};
}
