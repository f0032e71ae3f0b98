// What verify makes of the answers of a site, with no site running.
import { expect, test } from 'vitest';
import { relativePath } from '../../../gulp/disk/paths.ts';
import { prepareRelease } from '../../../gulp/release/release.ts';
import { reportFindings } from '../../../gulp/verify/findings.ts';
import { installedAs } from '../../../gulp/verify/installed.ts';
import { missingFiles } from '../../../gulp/verify/missing-files.ts';
import { pageFindings } from '../../../gulp/verify/traces.ts';
import { cleanTheme, HEADER } from '../../support/checks.ts';

const answer = (address, body, status = 200) => ({
	visit: { address },
	label: address,
	url: new URL(`http://127.0.0.1${address}`),
	type: 'text/html',
	status,
	body,
});

async function judged(files, pages) {
	const project = cleanTheme(files);
	const { diagnostics } = await project.work(async (run) => {
		const theme = { projects: [installedAs(run, await prepareRelease(run))], content: project.path('site') };
		const findings = [...pages.flatMap((page) => pageFindings(page, [], theme)), ...missingFiles(pages, theme)];
		await reportFindings(theme, findings);
	});
	return diagnostics.map(
		({ file, line, rule, message }) =>
			`${file ? `${relativePath(project.root, file)}:${line} ` : ''}${rule} ${message}`,
	);
}

test('a file that a stylesheet lacks is one finding at its line, however many pages ask for it', async () => {
	const html = '<html><link rel="stylesheet" href="/wp-content/themes/blue-heron/style.css"></html>';
	const files = { 'style.css': `${HEADER}a { background: url(gone.png) }` };
	expect(await judged(files, [answer('/', html), answer('/about/', html)])).toEqual([
		expect.stringMatching(/^style\.css:12 missing-asset This stylesheet asks for gone\.png, which the zip lacks/),
	]);
});

test('a page that is empty, cut short or an error is broken, and a whole 404 page is not', async () => {
	const pages = [
		answer('/a', ''),
		answer('/b', '<html><p>'),
		answer('/c', 'No', 503),
		answer('/d', '<html></html>', 404),
	];
	expect(await judged({}, pages)).toEqual([
		'broken-page The page is empty. Seen at /a.',
		'broken-page The page is cut short. Seen at /b.',
		'broken-page The page answers with HTTP 503. Seen at /c.',
	]);
});
