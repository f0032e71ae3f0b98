import { relativePath } from '../disk/paths.ts';
import { task } from './task.ts';

export const cert = task('cert', 'Make an HTTPS certificate for localhost.', async ({ project }) => {
	const { projectCertificate, trustInstructions } = await import('../dev/server/certificate.ts');
	const certificate = await projectCertificate(project);
	const file = relativePath(project.paths.root, certificate.cert);
	console.log(certificate.isNew ? `Made a certificate for localhost: ${file}` : `${file} is still good, and is kept.`);
	console.log(trustInstructions(certificate));
	if (!project.config.dev.browserSync.https) console.log('To serve with it, set dev.browserSync.https to true.');
});
