import { globMatcher } from '../disk/globs.ts';
import { ownersOf, pipelinesOf } from '../pipelines/entries/sources.ts';
import { isWithin, type Folders, relativePath } from '../project/paths.ts';
import type { Run } from '../run/run.ts';

/** What WordPress reads where it lies, though it lies among sources. */
const READ_IN_PLACE = /\.(php|phtml|twig)$|[\\/](block|theme)\.json$/i;

const LANGUAGES = {
	styles: { source: /\.(p?css|s[ac]ss)$/i, usable: /\.css$/i },
	scripts: { source: /\.[cm]?[jt]sx?$/i, usable: /\.[cm]?js$/i },
};

/** The test for whether a file is only an input of the build, so that what is built from it ships in its place. */
export function sourceTest({ project, record, reads }: Run): (file: string) => boolean {
	const { paths, config } = project;
	const holdsOutputs = (src: string): boolean => pipelinesOf(paths).some(({ dest }) => isWithin(src, dest));

	const isSourceOf = (pipeline: Folders, file: string): boolean => {
		const kind = pipeline === paths.styles ? 'styles' : pipeline === paths.scripts ? 'scripts' : undefined;
		if (kind && config.export.sources) return false;
		const isCode = kind && LANGUAGES[kind].source.test(file);
		if (!holdsOutputs(pipeline.src)) {
			if (paths.copy.includes(pipeline) || isCode) return true;
			return !READ_IN_PLACE.test(file) && (!kind || reads.has(file) || /\.md$/i.test(file));
		}
		// This folder is the theme or holds built files, so only what is plainly a source stays out.
		if (!isCode || relativePath(paths.theme, file) === 'style.css') return false;
		const relative = relativePath(pipeline.src, file);
		if (!LANGUAGES[kind].usable.test(file) || /(^|\/)_/.test(relative)) return true;
		return reads.has(file) && globMatcher(paths[kind].entries)(relative);
	};

	return (file) => !record.has(file) && ownersOf(paths, file).some((pipeline) => isSourceOf(pipeline, file));
}
