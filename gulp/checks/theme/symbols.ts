// What the release itself can break: the rename may give two things one name, and a dev-only cut may take one away.
import { diagnosticsOf } from '../../disk/diagnostic.ts';
import { readText } from '../../disk/text.ts';
import { runJobs } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';
import { parsePhp } from '../../parsers/php/parse.ts';
import type { Release } from '../../release/release-file.ts';
import { releaseNames } from '../../release/rename/release-names.ts';
import { createRenamer } from '../../release/rename/renamer.ts';
import type { Declared, ThemeFacts } from '../facts.ts';
import { symbolsIn } from '../php/symbols.ts';
import { visitsOf } from '../php/visit.ts';
import type { Finding } from '../rules.ts';

const keyOf = ({ kind, name }: Pick<Declared, 'kind' | 'name'>): string => `${kind} ${name.toLowerCase()}`;
const spelt = ({ kind, name }: Pick<Declared, 'kind' | 'name'>): string =>
	`${kind} ${name}${kind === 'function' ? '()' : ''}`;

const declarationsIn = (facts: ThemeFacts): (Declared & { path: string })[] =>
	[...facts].flatMap(([path, { symbols }]) => symbols?.declared.map((one) => ({ ...one, path })) ?? []);

export function checkDuplicates({ files }: Release, facts: ThemeFacts, always: Set<string>): Finding[] {
	const isRenamed = ({ path, name }: Declared & { path: string }): boolean => {
		const file = files.find((one) => one.path === path);
		const declaration = new RegExp(`\\b(function|class|interface|trait|enum)[\\s&]+${name.split('\\').at(-1)}\\b`);
		return Boolean(file && !declaration.test(readText(file.source)));
	};
	const firsts = new Map<string, Declared & { path: string }>();
	return declarationsIn(facts).flatMap((one): Finding[] => {
		const [first, loads] = [firsts.get(keyOf(one)), one.isCertain && always.has(one.path)];
		const firstLoads = first?.isCertain && always.has(first.path);
		if (!first || (loads && !firstLoads)) firsts.set(keyOf(one), one);
		if (!first || first.path === one.path) return [];
		const isMerged = isRenamed(first) !== isRenamed(one);
		if (!isMerged && !(loads && firstLoads)) return [];
		const message = `${isMerged ? 'Once renamed, the' : 'The'} ${spelt(one)} is declared both here and in ${first.path}.`;
		return [{ rule: 'duplicate-name', path: one.path, line: one.line, column: one.column, message }];
	});
}

function declaredInSource(run: Run, source: string): Declared[] {
	try {
		const tree = parsePhp(run.project, source, readText(source));
		return tree ? symbolsIn(visitsOf(tree)).declared : [];
	} catch (error) {
		// A mistake in the lines that are cut cannot harm the release.
		return diagnosticsOf(error).flatMap(() => []);
	}
}

export async function checkCuts(run: Run, { files }: Release, facts: ThemeFacts): Promise<Finding[]> {
	const jobs = files
		.filter(({ cuts, path }) => cuts && facts.get(path)?.symbols)
		.map(({ source }) => ({ source, work: () => ({ data: declaredInSource(run, source) }) }));
	if (jobs.length === 0) return [];
	const renamer = createRenamer((await releaseNames(run)).rules);
	const cut = new Map<string, Declared>();
	for (const { data = [] } of await runJobs(run, { name: 'declared' }, jobs)) {
		for (const one of data) {
			const name = renamer.value(one.name);
			// Behind a test and without the theme's prefix, it may stand in for one that the live site has.
			if (one.isCertain || name !== one.name) cut.set(keyOf({ ...one, name }), one);
		}
	}
	for (const kept of declarationsIn(facts)) cut.delete(keyOf(kept));
	return [...facts].flatMap(([path, { symbols, classes }]) =>
		[
			...(symbols?.called ?? []).map(([name, place]) => ({ kind: 'function' as const, name, ...place })),
			...(classes?.used ?? []).flatMap((use) => (use.nameOnly ? [] : { ...use, kind: 'class' as const })),
		].flatMap(({ line, column, ...used }): Finding[] => {
			const gone = cut.get(keyOf(used));
			const message = gone && `The ${spelt(gone)} is declared in a dev-only block, so the release lacks it.`;
			return message ? [{ rule: 'dev-only', path, line, column, message }] : [];
		}),
	);
}
