import { readFileSync } from 'node:fs';
import { isObject } from '../disk/json.ts';
import { cachedAll } from '../engine/cached.ts';
import type { Run } from '../engine/run.ts';
import type { ReleaseFile } from './release-file.ts';
import type { Composer } from './select/composer-packages.ts';

/** Composer's installed.json, for a package that finds others by it. It must not name those that do not ship. */
export async function withoutDevPackages(run: Run, composer: Composer, file: ReleaseFile): Promise<ReleaseFile> {
	const dev = composer.packages.filter(({ isDev }) => isDev).map(({ name }) => name);
	const shipping = (packages: unknown): unknown[] =>
		[packages].flat().filter((one) => isObject(one) && !dev.includes(String(one.name)));
	const work = () => {
		const list: unknown = JSON.parse(readFileSync(file.source, 'utf8'));
		const kept = isObject(list)
			? { ...list, packages: shipping(list.packages), dev: false, 'dev-package-names': [] }
			: shipping(list);
		return { outputs: [{ path: file.source, contents: `${JSON.stringify(kept, null, 4)}\n` }] };
	};
	const [outcome] = await cachedAll(run, { name: 'installed' }, [{ source: file.source, settings: dev, work }]);
	const { stored, hash, size } = outcome?.outputs[0] ?? file;
	return { ...file, stored, hash, size };
}
