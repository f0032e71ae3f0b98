import { withImports } from '../../../migrate/imports.ts';
import { type Origin, type Origins, traceOrigins } from '../../../migrate/origins.ts';
import { type FileIndex, indexFiles } from '../../../migrate/survey.ts';
import { endsIn, mentionsIn, type PhpEvidence } from '../../../migrate/wanted.ts';
import { loadsOf } from '../../../parsers/php/loads/loads.ts';
import { outlineOf } from '../../../parsers/php/loads/statements.ts';
import { parse } from '../../../parsers/php/parse.ts';

/** All that `init` knows about a theme. */
export interface Evidence extends Origins {
	root: string;
	survey: FileIndex;
	php: PhpEvidence;
	/** The text of each of its PHP files. */
	code: string[];
	/** The header of its style.css, wherever that is written. */
	header: string;
	/** What its PHP compiles on the live site. These are not among `traced`. */
	onSite: Origin[];
}

const PHP_COMPILER = /\b(ScssPhp|scssc|lessc|Less_Parser|Leafo|wp[-_]scss)\b/i;

export function gatherEvidence(root: string, theme: string): Evidence {
	const survey = indexFiles(root, theme);
	const files = [...survey.files].filter((file) => file.endsWith('.php') && !file.startsWith('../'));
	const outlines = new Map(
		files.flatMap((file) => {
			// PHP that does not parse is for `check` to report.
			const tree = parse(survey.read(file));
			return tree instanceof Error ? [] : [[file, outlineOf(tree, survey.read(file))] as const];
		}),
	);
	const php = { loads: loadsOf(outlines).loads, mentions: mentionsIn(outlines) };
	const origins = traceOrigins(survey, php);
	const code = files.map(survey.read);
	const hasCompiler = code.some((text) => PHP_COMPILER.test(text));
	const isNamedInPhp = (source: string): boolean =>
		/\.(s[ac]ss|less)$/.test(source) && php.mentions.some(([name]) => endsIn(source, name));
	const onSite = origins.traced.filter(({ sources }) => hasCompiler && sources.some(isNamedInPhp));
	const sheets = withImports(survey, origins.traced.find(({ file }) => file === 'style.css')?.sources ?? []);
	const header = [...sheets, 'style.css'].map(survey.read).find((text) => /Theme Name:/i.test(text)) ?? '';
	return {
		...origins,
		traced: origins.traced.filter((one) => !onSite.includes(one)),
		root,
		survey,
		php,
		code,
		header,
		onSite,
	};
}
