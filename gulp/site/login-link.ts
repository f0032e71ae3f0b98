import { createHash, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { loginFile } from './site-files.ts';

/** The query of a link that logs in once, within ten minutes. php/must-use.php honours it. */
export function loginQuery(site: string): string {
	const token = randomBytes(24).toString('hex');
	writeFileSync(loginFile(site), createHash('sha256').update(token).digest('hex'), { mode: 0o600 });
	return `?themewright-login=${token}`;
}
