import path from 'node:path';
import type { Pipeline } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { isFile, isWithin, relativePath } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';
import { languageTest } from '../../pipelines/entries/entries.ts';
import { destinationOf, isAmongEntries, ownersOf } from '../../pipelines/entries/sources.ts';
import { TYPES } from '../../pipelines/pipelines.ts';

/** What WordPress reads where it lies, though it lies among sources. */
const READ_IN_PLACE = /\.(php|phtml|twig)$|[\\/](block|theme)\.json$/i;

/** The project's own plugins and webpack config, whether they apply with this run's flags or not. */
export function buildCode({ paths, config }: Project): string[] {
	const lists = [config.export.plugins, ...Object.values(config.pipelines).map(({ plugins = [] }) => plugins)];
	const names = [...lists.flat().map(({ use }) => use), ...Object.keys(config.dev.styles.plugins)];
	const files = [...names.filter((name) => name.startsWith('.')), config.dev.scripts.webpack || []].flat();
	// As in an import, the extension may be left out.
	const endings = ['', ...['', '/index'].flatMap((stem) => ['.js', '.cjs', '.mjs'].map((end) => stem + end))];
	return files.flatMap((file) => endings.map((end) => path.resolve(paths.root, file + end)).find(isFile) ?? []);
}

/** The test for whether a file is only an input of the build, so that what is built from it ships in its place. */
export function sourceTest({ project, record, reads }: Run): (file: string) => boolean {
	const { paths, pipelines, config } = project;
	const holdsOutputs = (src: string): boolean => pipelines.some(({ dest }) => isWithin(src, dest));
	const isBuilt = (pipeline: Pipeline, file: string): boolean => reads.has(file) && isAmongEntries(pipeline, file);

	/** The extensions that a plugin on sources adds to a compiler's own, such as that of Less. */
	const otherLanguages = new Map(
		pipelines
			.filter(({ plugins }) => plugins.some(({ on }) => on === 'source'))
			.map((pipeline) => {
				const isEntry = languageTest(pipeline, TYPES[pipeline.type].names?.source ?? /^$/);
				const entries = [...reads].filter(
					(file) => isWithin(pipeline.src, file) && isEntry(file) && isAmongEntries(pipeline, file),
				);
				return [pipeline, entries.filter((file) => !READ_IN_PLACE.test(file)).map((file) => path.extname(file))];
			}),
	);

	const isSourceOf = (pipeline: Pipeline, file: string): boolean => {
		const { names } = TYPES[pipeline.type];
		if (names && config.export.sources) return false;
		const isCode = names && (names.source.test(file) || otherLanguages.get(pipeline)?.includes(path.extname(file)));
		if (!holdsOutputs(pipeline.src)) {
			if (pipeline.type === 'files' || pipeline.type === 'blocks' || isCode) return true;
			return !READ_IN_PLACE.test(file) && (!names || reads.has(file) || /\.md$/i.test(file));
		}
		if (pipeline.type === 'blocks' && pipeline.src !== pipeline.dest && record.has(destinationOf(pipeline, file)))
			return true;
		// This folder is the theme or holds built files, so only what is plainly a source stays out.
		if (!isCode || relativePath(paths.theme, file) === 'style.css') return false;
		if (!names.usable.test(file) || /(^|\/)_/.test(relativePath(pipeline.src, file))) return true;
		return isBuilt(pipeline, file);
	};

	return (file) => !record.has(file) && ownersOf(project, file).some((pipeline) => isSourceOf(pipeline, file));
}
