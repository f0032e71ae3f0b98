import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { isWithin, relativePath } from '../../disk/paths.ts';
import { counted, formatSize, painter, printable } from './terminal.ts';

export interface ReportedFile {
	file: string;
	/** The pipeline that made it, or else the task. */
	maker: string;
	size: number;
	gzipSize?: number;
	fromCache: boolean;
}

const NAME_WIDTH = 66;

/** Keeps both ends, since the folder and the file's own name are what tell outputs apart. */
const shortened = (name: string): string =>
	name.length > NAME_WIDTH ? `${name.slice(0, 20)}…${name.slice(21 - NAME_WIDTH)}` : name;

/** One file by its name, and several by the folder that holds them all. */
function nameOf({ paths }: Project, files: ReportedFile[]): string {
	let place = files[0]?.file ?? '';
	if (files.length === 1) return relativePath(paths.theme, place);
	while (place !== path.dirname(place) && !files.every(({ file }) => isWithin(place, file)))
		place = path.dirname(place);
	return `${counted(files.length, 'file')} in ${relativePath(paths.theme, place) || '.'}/`;
}

/** A line for each pipeline, or under `--verbose` for each file. Source maps are left out. */
export function outputTable(project: Project, outputs: ReportedFile[]): string[] {
	const groups = new Map<string, ReportedFile[]>();
	for (const output of outputs.filter(({ file }) => !file.endsWith('.map'))) {
		const key = project.flags.verbose ? `${output.maker} ${output.file}` : output.maker;
		if (!groups.get(key)?.push(output)) groups.set(key, [output]);
	}
	const rows = [...groups]
		.sort(([a], [b]) => (a < b ? -1 : 1))
		.map(([, files]) => ({ files, maker: printable(files[0]?.maker ?? ''), name: printable(nameOf(project, files)) }));
	const widthOf = (key: 'maker' | 'name'): number => rows.reduce((most, row) => Math.max(most, row[key].length), 0);
	const [makers, names] = [widthOf('maker'), Math.min(NAME_WIDTH, widthOf('name'))];
	const paint = painter(project.env);
	return rows.map(({ files, maker, name }) => {
		const total = (sizeOf: (file: ReportedFile) => number): string =>
			formatSize(files.reduce((sum, file) => sum + sizeOf(file), 0));
		const isText = files.some(({ gzipSize }) => gzipSize !== undefined);
		const gzip = isText ? `${total(({ gzipSize, size }) => gzipSize ?? size)} gzip` : '';
		const notes = `${gzip.padStart(14)}${files.every(({ fromCache }) => fromCache) ? '  cached' : ''}`.trimEnd();
		const size = total((file) => file.size).padStart(9);
		return `  ${maker.padEnd(makers)}  ${shortened(name).padEnd(names)} ${size} ${paint('dim', notes)}`.trimEnd();
	});
}
