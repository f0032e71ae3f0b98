import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Project } from '../../config/project.ts';
import { type Access, accessOf } from '../../site/access.ts';
import type { Certificate } from './certificate.ts';

function certifiedNames({ cert }: Certificate): string[] {
	const { subjectAltName = '' } = new X509Certificate(readFileSync(cert));
	return [...subjectAltName.matchAll(/(?:^|, )DNS:\*?([\w.-]+)/g)].map(([, name = '']) => name);
}

/** The proxy also answers to the names that other settings imply: the site's, the certificate's and the machine's. */
export function proxyAccess(project: Project, ownSite?: URL, certificate?: Certificate): Access {
	const access = accessOf(project);
	const machine = project.config.dev.browserSync.external ? [hostname(), `${hostname().split('.')[0]}.local`] : [];
	const implied = [...(ownSite ? [ownSite.hostname] : []), ...(certificate ? certifiedNames(certificate) : [])];
	return { ...access, hosts: [...access.hosts, ...machine, ...implied] };
}
