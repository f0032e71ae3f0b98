// A report is one HTML page that needs no other file, with its data beside it as JSON.
import { createHash } from 'node:crypto';
import { appendFileSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { packageFile } from '../../disk/installation.ts';
import { relativePath } from '../../disk/paths.ts';
import { printable } from '../../disk/terminal.ts';
import { writeWhole } from '../../disk/write.ts';

/** HTML, as against text. */
export class Markup {
	readonly code: string;

	constructor(code: string) {
		this.code = code;
	}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

function codeOf(content: Content): string {
	if (content instanceof Markup) return content.code;
	if (typeof content === 'object') return content.map(codeOf).join('');
	const text = content === false ? '' : printable(String(content ?? ''));
	return text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** A template tag. Each string that is put in stays text. */
export const html = (parts: TemplateStringsArray, ...values: Content[]): Markup =>
	new Markup(parts.map((part, index) => part.replace(/\n\t+/g, '\n') + codeOf(values[index])).join(''));

export const dataUrl = (type: string, bytes: Uint8Array): string =>
	`data:${type};base64,${Buffer.from(bytes).toString('base64')}`;

/** The first column names the row. */
export const table = (head: string[], rows: Content[][]): Markup =>
	html`<table>
		<thead><tr>${head.map((name) => html`<th scope="col">${name}</th>`)}</tr></thead>
		<tbody>${rows.map(([name, ...cells]) => html`<tr><th scope="row">${name}</th>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody>
	</table>`;

export interface Report {
	/** The name of its two files, such as "verify". */
	name: string;
	/** What kind of report it is, and what it is about. */
	kind: string;
	title: string;
	verdict: { tone: 'good' | 'note' | 'warning' | 'error'; text: string };
	/** Short lines of text. They follow the verdict, here and on the page of a GitHub run. */
	summary: string[];
	/** More lines for the GitHub run. */
	details?: string[];
	body: Content;
	script?: string;
	data: object;
}

const filesOf = ({ paths }: Project, name: string): string[] =>
	['html', 'json'].map((extension) => path.join(paths.state, 'report', `${path.basename(name)}.${extension}`));

/** So that an old report is never taken for that of a run which made none. */
export function removeReport(project: Project, name: string): void {
	for (const file of filesOf(project, name)) rmSync(file, { force: true });
}

const asMarkdown = (text: string): string =>
	printable(text)
		.replace(/[!-/:-@[-`{-~]/g, '\\$&')
		.replace(/\s+/g, ' ');

const MOST_ON_GITHUB = 30;

function tellGitHub(file: string, { kind, title, verdict, summary, details = [] }: Report): void {
	const more = details.length > MOST_ON_GITHUB ? [`and ${details.length - MOST_ON_GITHUB} more in the report`] : [];
	const list = [...details.slice(0, MOST_ON_GITHUB), ...more].map((line) => `- ${asMarkdown(line)}`).join('\n');
	const parts = [
		`### ${asMarkdown(`${kind}: ${title}`)}`,
		`**${asMarkdown(verdict.text)}**`,
		...summary.map(asMarkdown),
		list,
	];
	appendFileSync(file, `${parts.filter(Boolean).join('\n\n')}\n\n`);
}

/** Writes `.themewright/report/NAME.html` and `.json`, and gives the line that tells the user where. */
export function writeReport(project: Project, report: Report): string {
	const { name, kind, title, verdict, summary, body, script, data } = report;
	const time = new Date();
	const allowed = script ? `'sha256-${createHash('sha256').update(script).digest('base64')}'` : "'none'";
	const page = html`<!doctype html>
		<html lang="en">
		<head>
		<meta charset="utf-8">
		<meta name="viewport" content="width=device-width, initial-scale=1">
		<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src ${allowed}">
		<title>${title}: ${kind}</title>
		<style>${new Markup(readFileSync(packageFile('gulp/verify/report/report.css'), 'utf8'))}</style>
		</head>
		<body>
		<header>
		<p class="soft">${kind}</p>
		<h1>${title}</h1>
		<p class="verdict ${verdict.tone}">${verdict.text}</p>
		${summary.map((line) => html`<p>${line}</p>`)}
		</header>
		<main>${body}</main>
		<footer>Made by Themewright on ${time.toLocaleString('en-GB', { dateStyle: 'long', timeStyle: 'short', timeZone: 'UTC' })} UTC.</footer>
		${script && html`<script>${new Markup(script)}</script>`}
		</body>
		</html>`;
	const [pageFile = '', dataFile = ''] = filesOf(project, name);
	writeWhole(project.paths.state, pageFile, `${page.code}\n`);
	writeWhole(project.paths.state, dataFile, `${JSON.stringify({ format: 1, time, ...data }, null, '\t')}\n`);
	if (project.env.GITHUB_STEP_SUMMARY) tellGitHub(project.env.GITHUB_STEP_SUMMARY, report);
	return `Report: ${relativePath(project.paths.root, pageFile)}`;
}
