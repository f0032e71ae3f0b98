// `export.updates`: an updater in the release, and the two files that it asks a static host for.
import { createHash } from 'node:crypto';
import { defineExtension } from '../../api/define-extension.ts';
import * as php from '../../api/php.ts';
import { type BesideContext, type EditContext, type Project, UserError } from '../../api/tasks.ts';
import { updaterCode } from './updater.ts';

/** Updaters on live sites read this file for years, so it may only gain keys. */
const FORMAT = 1;

const urlOf = ({ config }: Project): URL | undefined =>
	config.export.updates && new URL(config.export.updates.url.replace(/\/?$/, '/'));

/** PHP with a statement that runs before its others, on a line that it has, so that no line's number changes. */
function withFirstStatement(project: Project, file: string, code: string, statement: string): string {
	const tree = php.parse(project, file, code);
	const statements = (tree?.children ?? []).flatMap((node) => (php.is(node, 'namespace') ? node.children : node));
	const first = statements.find(({ kind }) => !['declare', 'noop', 'usegroup'].includes(kind));
	if (first?.loc && first.kind !== 'inline') {
		// The parser starts a declaration after its attributes.
		const attribute = (first as { attrGroups?: { attrs: php.Node[] }[] }).attrGroups?.[0]?.attrs[0]?.loc;
		const at = attribute ? code.lastIndexOf('#[', attribute.start.offset) : first.loc.start.offset;
		if (at > 0 && !code.slice(0, at + '<?='.length).includes('<?='))
			return `${code.slice(0, at)}${statement} ${code.slice(at)}`;
	}
	if (!/\b(namespace|declare)\b/i.test(code) && code.trim()) {
		const opening = /^<\?php\s/i.test(code);
		return opening ? `<?php ${statement}${code.slice('<?php'.length)}` : `<?php ${statement} ?>${code}`;
	}
	if (!code.trim()) return `<?php\n${statement}\n`;
	if (!first && !/(\?>|\})\s*$/.test(code)) return `${code}\n${statement}\n`;
	throw new UserError({
		file,
		message: 'There is no place at the top of this file to load the updater.',
		hint: "Start it with a plain statement, such as: defined( 'ABSPATH' ) || exit;",
	});
}

function editRelease({ project, release: { slug }, files, headerFile, write, setHeader }: EditContext): void {
	const url = urlOf(project);
	if (!url) return;
	const { kind } = project;
	const [updater, main] = [`inc/${slug}-updater.php`, kind === 'theme' ? 'functions.php' : headerFile];
	const taken = files.find((file) => file.path.toLowerCase() === updater.toLowerCase());
	if (taken)
		throw new UserError({
			file: taken.source,
			message: 'The updater ships under this name.',
			hint: 'Rename the file.',
		});
	const loader = files.find((file) => file.path === main);
	// Latin-1 leaves each byte as it is.
	const code = Buffer.from(loader?.bytes() ?? []).toString('latin1');
	const statement = `require_once __DIR__ . ${php.quote(`/${updater}`)};`;
	write(main, Buffer.from(withFirstStatement(project, loader?.source ?? main, code, statement), 'latin1'));
	write(updater, updaterCode({ kind, slug, url }));
	setHeader('Update URI', url.href);
}

function besideZip({ project, release: { name, slug }, header, zip, write }: BesideContext): void {
	const url = urlOf(project);
	if (!url) return;
	const [version, bytes] = [header('Version'), zip()];
	const file = `${slug}-${version}.zip`;
	const update = {
		format: FORMAT,
		slug,
		name,
		version,
		package: url.href + encodeURIComponent(file),
		sha256: createHash('sha256').update(bytes).digest('hex'),
		requires: header('Requires at least'),
		requires_php: header('Requires PHP'),
		tested: header('Tested up to'),
	};
	write(file, bytes);
	write(`${slug}.update.json`, `${JSON.stringify(update, null, '\t')}\n`);
}

export default defineExtension({
	name: 'updates',
	editRelease,
	besideZip,
	checks: {
		'own-updater': {
			description: '`export.updates` under the profile of the directory on WordPress.org, which forbids an updater.',
			profile: 'directory',
			severity: 'error',
			hint: 'Set check.profile to "client", or remove export.updates.',
			run({ project, report }) {
				const message = 'export.updates adds an updater, which the directory on WordPress.org forbids.';
				if (urlOf(project)) report({ message, setting: 'export.updates' });
			},
		},
		'update-file': {
			description: '`export.updates` with no zip, or with no `Version` that can be part of a file name.',
			severity: 'error',
			run({ project, header, report }) {
				if (!urlOf(project)) return;
				if (!project.config.export.compress)
					report({ message: 'export.updates needs a zip, but export.compress is false.', setting: 'export.compress' });
				if (!/^\d[\w.+-]*$/.test(header('Version') ?? ''))
					report({
						file: project.header.name,
						quote: 'Version:',
						message: 'export.updates needs a "Version" in the header, such as 1.2.0.',
						hint: 'Set it with: gulp bump --to 1.0.0',
					});
			},
		},
	},
});
