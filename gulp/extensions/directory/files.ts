// The files that must be in the zip, and those that must not.
import type { Check } from '../../api/checks.ts';

export const requiredFile: Check = {
	description: 'No `readme.txt`, or a block theme with no `theme.json`.',
	hint: 'Add it at the top of the theme.',
	run({ files, release, report }) {
		if (!files.some(({ path }) => /^readme\.txt$/i.test(path)))
			report({ file: 'readme.txt', message: 'The zip has no readme.txt.' });
		if (release.isBlockTheme && !release.parent && !files.some(({ path }) => path === 'theme.json'))
			report({ file: 'theme.json', message: 'This block theme has no theme.json.' });
	},
};

/** The directory looks for these anywhere in a name, so ".sh" also turns down "icons.share.js". */
const FORBIDDEN_IN_NAME = `thumbs.db desktop.ini project.properties .kpf php.ini error_log web.config .sql .lubith
	.wie .dat .sh .zip favicon.ico .xml`.split(/\s+/);
const ALLOWED_NAMES = ['wpml-config.xml', 'loco.xml', 'phpcs.xml'];

function forbiddenKindOf(file: string): string | undefined {
	const folder = /(?:^|\/)(\.git|\.svn|\.hg|\.bzr|__MACOSX)\//i.exec(file)?.[1];
	if (folder) return `anything in a "${folder}" folder`;
	const name = file.slice(file.lastIndexOf('/') + 1).toLowerCase();
	if (name.startsWith('.')) return 'hidden files';
	const part = FORBIDDEN_IN_NAME.find((forbidden) => name.includes(forbidden));
	return part && !ALLOWED_NAMES.includes(name) ? `a file with "${part}" in its name` : undefined;
}

export const forbiddenFile: Check = {
	description:
		'Hidden files, version control folders, and names that contain `.sh`, `.dat`, `.sql`, `.zip`, `.xml`, `favicon.ico`, `php.ini` and the like. The directory matches anywhere in a name, so `x.share.js` counts.',
	hint: 'Rename it, or leave it out with export.exclude.',
	run({ files, report }) {
		for (const { path } of files) {
			const kind = forbiddenKindOf(path);
			if (kind) report({ file: path, message: `The theme directory turns down ${kind}.` });
		}
	},
};

type Size = [width: number, height: number];

const MAX_WIDTH = 1200;

function jpegSize(bytes: Buffer): Size | undefined {
	for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff;) {
		const marker = bytes.readUInt8(at + 1);
		// C0 to CF start a frame, apart from three that hold tables.
		if (marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker)) {
			return [bytes.readUInt16BE(at + 7), bytes.readUInt16BE(at + 5)];
		}
		at += marker === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
	}
	return undefined;
}

/** Read from the header, because loading sharp would take longer than all the other checks of a cached run. */
function sizeOf(bytes: Buffer): Size | undefined {
	if (bytes.length < 24) return undefined;
	if (bytes.toString('latin1', 1, 4) === 'PNG') return [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
	return bytes.readUInt16BE(0) === 0xffd8 ? jpegSize(bytes) : undefined;
}

export const screenshot: Check = {
	description: 'No `screenshot.png` or `.jpg`, or one that is not 4:3 or is over 1200 x 900.',
	hint: 'Save a picture of 1200 x 900 pixels as screenshot.png or screenshot.jpg.',
	run({ files, report }) {
		const file = files.findLast(({ path }) => /^screenshot\.(png|jpg)$/.test(path));
		const say = (message: string): void => report({ file: file?.path ?? 'screenshot.png', message });
		if (!file) return say('The zip has no screenshot.');
		const size = sizeOf(file.bytes());
		if (!size) return say('The screenshot is not a PNG or JPEG picture.');
		const [width, height] = size;
		if (width * 3 !== height * 4) say(`The screenshot is ${width} x ${height}, which is not 4:3.`);
		else if (width > MAX_WIDTH) say(`The screenshot is ${width} x ${height}, which is over 1200 x 900.`);
	},
};
