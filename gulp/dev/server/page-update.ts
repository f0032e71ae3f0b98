import type { Diagnostic } from '../../disk/diagnostic.ts';
import { isWithin, relativePath } from '../../disk/paths.ts';
import { distinctDiagnostics, frameOf, locationOf } from '../../disk/show-diagnostics.ts';
import { ownersOf } from '../../pipelines/entries/sources.ts';
import type { Update } from '../watch/rebuilder.ts';
import type { PageUpdate, ShownError } from './page-state.ts';

const TEMPLATE = /\.(php|inc|html|twig)$|[\\/]theme\.json$/i;
const CODE = /\.(m?js|json|mo)$/i;
const MEDIA = /\.(avif|gif|ico|jpe?g|png|svg|webp|woff2?|[ot]tf|mp4|webm)$/i;
/** These hold the version of a block's styles. */
const WITH_STYLES = /[\\/](block\.json|blocks-manifest\.php)$/;
const STYLESHEET = /\.css$/i;
const MOST_ERRORS_SHOWN = 20;

export const shownErrors = (diagnostics: Diagnostic[], root: string): ShownError[] =>
	distinctDiagnostics(diagnostics)
		.slice(0, MOST_ERRORS_SHOWN)
		.map((error) => ({
			place: locationOf(error, root),
			message: error.message,
			frame: frameOf(error) ?? '',
			hint: error.hint ?? '',
			isWarning: error.severity !== 'error',
		}));

/** What open pages must do about a rebuild. */
export function pageUpdate({ project, sources, outputs, errors }: Update): PageUpdate {
	const { paths, pipelines } = project;
	// A source reaches a page only through its outputs, unless it lies among them. Any other file is served as it is.
	const isOnlySource = (file: string): boolean =>
		!TEMPLATE.test(file) &&
		ownersOf(project, file).some(({ src }) => !pipelines.some(({ dest }) => isWithin(src, dest)));
	const direct = sources.filter((file) => isWithin(paths.theme, file) && !isOnlySource(file));
	// An .asset.php changes only along with its script or its sheet.
	const served = [...direct, ...outputs.filter((file) => !file.endsWith('.asset.php'))];
	const styles = served.filter((file) => STYLESHEET.test(file));
	const isStyleSource = (file: string): boolean =>
		/\.(p?css|s[ac]ss|less|styl)$/i.test(file) ||
		(!MEDIA.test(file) && ownersOf(project, file).some(({ type }) => type === 'styles'));
	// A font or picture that a sheet brought along is loaded by that sheet.
	const isStyleChange = styles.length > 0 && sources.every(isStyleSource);
	const needsReload = (file: string): boolean =>
		WITH_STYLES.test(file) || MEDIA.test(file) ? !isStyleChange : TEMPLATE.test(file) || CODE.test(file);
	return {
		reload: served.some(needsReload),
		styles: styles.map((file) => relativePath(paths.theme, file)),
		errors: shownErrors(errors, paths.root),
	};
}
