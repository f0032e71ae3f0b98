import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { printable } from '../../disk/terminal.ts';
import { ensureState } from '../../disk/write.ts';
import { type Certificate, checkCertificate, localCertificate, trustCommand } from './certificate.ts';

export function projectCertificate({ paths }: Project): ReturnType<typeof localCertificate> {
	ensureState(paths.state);
	return localCertificate(path.join(paths.state, 'certificate'));
}

export function trustInstructions({ cert }: Certificate): string {
	return [
		'To make your browser trust it, run this once and restart the browser:',
		`\n  ${printable(trustCommand(cert))}\n`,
		...(process.platform === 'linux' ? ['certutil is in the package libnss3-tools, or nss-tools.'] : []),
		'Firefox keeps its own list: accept the warning that it shows on your first visit.',
	].join('\n');
}

/** The certificate that `dev` serves with: the user's own, or ours, which is made if need be. */
export async function certificateFor(project: Project): Promise<Certificate> {
	const { keyPath, certPath } = project.config.dev.browserSync;
	if (keyPath && certPath) {
		const own = { key: path.resolve(project.paths.root, keyPath), cert: path.resolve(project.paths.root, certPath) };
		checkCertificate(own);
		return own;
	}
	if (keyPath || certPath)
		throw new UserError({ message: 'Set both dev.browserSync.keyPath and certPath, or neither.' });
	const { isNew, ...ours } = await projectCertificate(project);
	if (isNew) console.log(`Made a certificate for localhost. ${trustInstructions(ours)}`);
	return ours;
}
