// WordPress takes a database for installed long before it is whole, so one that is being made carries a mark.
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const databaseFolder = (site: string): string => path.join(site, 'database');
const mark = (site: string): string => path.join(databaseFolder(site), 'unfinished');

/** Removes a database whose installation failed or was killed. Nobody has been able to put anything in it. */
export function dropUnfinishedDatabase(site: string): void {
	if (!existsSync(mark(site))) return;
	// The mark goes last, in case this is killed too.
	const files = readdirSync(databaseFolder(site)).map((name) => path.join(databaseFolder(site), name));
	for (const file of [...files.filter((one) => one !== mark(site)), mark(site)])
		rmSync(file, { recursive: true, force: true, maxRetries: 5 });
}

/** Makes the database's folder, and marks it if WordPress is still to be installed there. */
export function prepareDatabase(site: string): void {
	dropUnfinishedDatabase(site);
	mkdirSync(databaseFolder(site), { recursive: true });
	if (readdirSync(databaseFolder(site)).length === 0) writeFileSync(mark(site), '');
}

export const finishDatabase = (site: string): void => rmSync(mark(site), { force: true, maxRetries: 5 });
