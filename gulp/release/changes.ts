// What differs from the last release, so that a surprise is seen before it is uploaded.
import { foldersOf } from '../disk/paths.ts';
import { counted, formatSize } from '../disk/terminal.ts';

export interface Sized {
	path: string;
	size: number;
}

const MAX_ROWS = 10;

const isMuchLarger = (before: number, after: number): boolean => after >= before * 1.5 && after - before >= 20_000;

/** The files of one list that the other lacks, the largest first. A folder that it lacks whole is one row. */
function missingFrom(others: Sized[], files: Sized[]): string[] {
	const known = new Set(others.flatMap(({ path }) => [path, ...foldersOf(path)]));
	const groups = new Map<string, Sized & { count: number }>();
	for (const { path, size } of files.filter((file) => !known.has(file.path))) {
		const top = foldersOf(path).find((folder) => !known.has(folder)) ?? path;
		const group = groups.get(top);
		groups.set(top, { path: group ? top : path, size: size + (group?.size ?? 0), count: 1 + (group?.count ?? 0) });
	}
	return [...groups.values()]
		.sort((a, b) => b.size - a.size)
		.map(({ path, size, count }) => `${path}  ${formatSize(size)}${count > 1 ? `, ${counted(count, 'file')}` : ''}`);
}

/** The closing lines of `bundle`. There are none where the same files ship at about the same sizes. */
export function changesSince(what: string, before: Sized[], after: Sized[]): string[] {
	const sizes = new Map(before.map(({ path, size }) => [path, size]));
	const larger = after
		.filter(({ path, size }) => isMuchLarger(sizes.get(path) ?? size, size))
		.sort((a, b) => b.size - a.size)
		.map(({ path, size }) => `${path}  ${formatSize(sizes.get(path) ?? 0)} to ${formatSize(size)}`);
	const kinds = { new: missingFrom(before, after), gone: missingFrom(after, before), larger };
	const lines = Object.entries(kinds).flatMap(([kind, rows]) =>
		(rows.length > MAX_ROWS + 1 ? [...rows.slice(0, MAX_ROWS), `and ${rows.length - MAX_ROWS} smaller`] : rows).map(
			(row) => `  ${kind.padEnd(7)} ${row}`,
		),
	);
	return lines.length > 0 ? [`Since the last ${what}:`, ...lines] : [];
}
