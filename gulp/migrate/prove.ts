// Where the old outputs exist, they are the answer. This builds each candidate, keeps those whose result means what
// the old file means, and leaves to the old tool what we cannot make.
import { THEME_HEADER_FILE } from '../config/header.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import type { GivenNames } from '../release/rename/names.ts';
import { type Candidate, hasOld } from './candidates.ts';
import { areRivals, type Choice, type DetectedTheme, firstChoice, follow, type TracedFile } from './detect.ts';
import { isInside } from './file-index.ts';
import { withImports } from './imports.ts';
import { compareByMeaning, type Comparison, dependenciesIn } from './meaning.ts';
import { type OtherStep, stepsFor } from './plan/commands.ts';
import { declaredPackages, isInstalled, missingPackages } from './plan/compilers.ts';
import { type Plan, planConfig } from './plan/plan.ts';
import { type TrialBuild, trialBuild } from './trial-build.ts';

/** What came of building one file. With none of these, it was built and there is no old file. */
export interface Verdict {
	comparison?: Comparison;
	error?: Diagnostic;
	/** The packages whose absence is the cause of the error. */
	waitsFor?: string[];
}

export interface Proof {
	/** With `traced` as it was proved. */
	detected: DetectedTheme;
	plan: Plan;
	/** For each file that the config is to build. */
	verdicts: Map<string, Verdict>;
	/** The files that had a candidate and are left as they are, each with its first sources. */
	refused: Map<string, Verdict & { sources: string[] }>;
	/** An error of the config as a whole. */
	error?: Diagnostic;
}

/** A guess that has only the content for it, or whose source has a better match, must come this near both ways. */
const NEARLY_SAME = 0.8;

const scoreOf = ({ comparison }: Verdict = {}): number =>
	comparison ? comparison.kept + comparison.known + Number(comparison.differences.length === 0) : 0;

async function compareWithOld({ fileIndex }: DetectedTheme, { files }: TrialBuild, file: string): Promise<Verdict> {
	if (!hasOld(fileIndex, file)) return {};
	const asset = file.replace(/\.m?js$|$/, '.asset.php');
	const lists = [fileIndex.read(asset), files.get(asset) ?? ''].map(dependenciesIn) as [string[], string[]];
	const handles = fileIndex.files.has(asset) ? lists : undefined;
	return { comparison: await compareByMeaning(file, fileIndex.read(file), files.get(file) ?? '', handles) };
}

function failureOf(detected: DetectedTheme, { config }: Plan, sources: string[], error: Diagnostic): Verdict {
	const { fileIndex } = detected;
	const words: string[] = error.message.match(/(@[\w.-]+\/)?[\w.-]*\w/g) ?? [];
	const named = declaredPackages(detected).filter((name) => words.includes(name) && !isInstalled(fileIndex, name));
	const told =
		/--save-dev (@?[^@\s]+)/.exec(/is not installed/.test(error.message) ? (error.hint ?? '') : '')?.[1] ?? [];
	const missing = missingPackages(detected, withImports(fileIndex, sources), config.dev ?? {}, []);
	const waitsFor = [...new Set([named, told, missing].flat())];
	return { error, waitsFor: waitsFor.length > 0 ? waitsFor : undefined };
}

const mostDecimals = (css: string): number =>
	[...css.replace(/\/\*.*?\*\/|url\([^)]*\)|"[^"]*"|'[^']*'/gs, '').matchAll(/\.(\d+)/g)].reduce(
		(most, [, digits = '']) => Math.max(most, digits.length),
		0,
	);

/** node-sass rounded to five decimals or a few more, and today's Sass keeps ten. That moves text by a part of a pixel. */
function oldPrecision({ fileIndex }: DetectedTheme, { files }: TrialBuild): number | undefined {
	const sheets = [...files.keys()].filter((file) => file.endsWith('.css') && hasOld(fileIndex, file));
	const most = (read: (file: string) => string): number =>
		Math.max(0, ...sheets.map((file) => mostDecimals(read(file))));
	const old = most(fileIndex.read);
	return old >= 5 && old < 10 && old < most((file) => files.get(file) ?? '') ? old : undefined;
}

interface Attempt extends Pick<Proof, 'detected' | 'plan' | 'verdicts' | 'error'> {
	trial: TrialBuild;
}

async function attempt(detected: DetectedTheme, given: GivenNames, steps: OtherStep[] = []): Promise<Attempt> {
	const plan = planConfig(detected, given, steps);
	const trial = await trialBuild(detected.root, plan.config);
	const isOfBabel = ({ message }: Diagnostic): boolean =>
		message.startsWith('Babel cannot use') && !failureOf(detected, plan, [], { severity: 'error', message }).waitsFor;
	// Installing nothing would mend the theme's Babel config, and we need none.
	if (!detected.ignoresBabel && [...trial.errors.values()].some(isOfBabel))
		return attempt({ ...detected, ignoresBabel: true }, given, steps);
	const precision = detected.precision ?? oldPrecision(detected, trial);
	if (precision !== detected.precision) return attempt({ ...detected, precision }, given, steps);

	const verdicts = new Map<string, Verdict>();
	for (const file of trial.files.keys())
		if (!file.endsWith('.php')) verdicts.set(file, await compareWithOld(detected, trial, file));
	const unmade = (message: string): Diagnostic => ({ severity: 'error', message });
	for (const { file, sources } of plan.built) {
		const error = trial.errors.get(sources[0] ?? '') ?? trial.errors.get('');
		const lacksHeader = file === THEME_HEADER_FILE && !/Theme Name:/i.test(trial.files.get(file) ?? 'Theme Name:');
		if (lacksHeader) verdicts.set(file, { error: unmade("It would lack the theme's header.") });
		else if (trial.files.has(file) || plan.copies.some(({ dest }) => isInside(dest, file))) continue;
		else if (error ?? !sources.includes(file))
			verdicts.set(file, failureOf(detected, plan, sources, error ?? unmade('Its source gives no such file.')));
	}
	for (const [source, error] of trial.errors) {
		const block = detected.blocks.find(({ src }) => isInside(src, source));
		const files = [...detected.fileIndex.files].filter(
			(file) => block && isInside(source.replace(/\/block\.json$/, ''), file),
		);
		if (block) verdicts.set(block.dest + source.slice(block.src.length), failureOf(detected, plan, files, error));
	}
	return { detected, plan, trial, verdicts, error: trial.errors.get('') };
}

/** The best of the candidates that were tried, for each output. */
function choose({ candidates, fileIndex }: DetectedTheme, first: Choice, tried: Map<Candidate, Verdict>): Choice {
	const isNearlySame = (one: Candidate): boolean => {
		const { kept = 0, known = 0 } = tried.get(one)?.comparison ?? {};
		return Math.min(kept, known) >= NEARLY_SAME;
	};
	const isAlike = (one: Candidate): boolean =>
		one.guess === 'content' ? isNearlySame(one) : Boolean(tried.get(one)?.comparison?.resembles);
	const best = [...candidates].flatMap(([file, all]) => {
		const [alike] = all.filter(isAlike).sort((a, b) => scoreOf(tried.get(b)) - scoreOf(tried.get(a)));
		// With no comparison, what was likely stays so. The old config's word stands against one, too.
		const unjudged = first.get(file);
		const stands = unjudged && (!unjudged.guess || !tried.get(unjudged)?.comparison || !hasOld(fileIndex, file));
		const one = alike ?? (stands ? unjudged : undefined);
		return one ? [[file, one] as const] : [];
	});
	// A hand-written sheet may repeat a part of another, which is what the source really makes.
	const isOutbid = (file: string, one: Candidate): boolean =>
		Boolean(one.guess && tried.get(one)?.comparison) &&
		!isNearlySame(one) &&
		best.some(
			([rival, other]) =>
				areRivals(file, one, rival, other) && (!other.guess || scoreOf(tried.get(other)) > scoreOf(tried.get(one))),
		);
	return new Map(best.filter(([file, one]) => !isOutbid(file, one)));
}

const isSame = (a: TracedFile[], b: TracedFile[]): boolean => JSON.stringify(a) === JSON.stringify(b);

export async function prove(found: DetectedTheme, given: GivenNames): Promise<Proof> {
	const { candidates, fileIndex } = found;
	const first = firstChoice(found);
	const tried = new Map<Candidate, Verdict>();
	const whole = await attempt(found, given, stepsFor(found, []));
	const { detected } = whole;
	const takeIn = (choice: Choice, { verdicts }: Attempt): void =>
		choice.forEach((one, file) => tried.set(one, verdicts.get(file) ?? {}));
	takeIn(first, whole);

	let choice = choose(detected, first, tried);
	for (;;) {
		const isSettled = (file: string): boolean => scoreOf(tried.get(choice.get(file) ?? { sources: [] })) > 1.9;
		const next = new Map(
			[...candidates].flatMap(([file, all]) =>
				isSettled(file) || !hasOld(fileIndex, file)
					? []
					: all
							.filter((one) => !tried.has(one))
							.slice(0, 1)
							.map((one) => [file, one] as const),
			),
		);
		if (next.size === 0) break;
		const traced = follow(detected, new Map([...choice, ...next])).filter(({ file }) => next.has(file));
		takeIn(next, await attempt({ ...detected, traced, blocks: [] }, given));
		choice = choose(detected, first, tried);
	}

	const chosen = follow(detected, choice);
	const verdictOf = ({ file }: TracedFile): Verdict =>
		tried.get(choice.get(file) ?? { sources: [] }) ?? whole.verdicts.get(file) ?? {};
	const hasFailed = (one: TracedFile): boolean => Boolean(verdictOf(one).error && !verdictOf(one).waitsFor);
	const beyondUs = chosen.filter((one) => hasFailed(one) || verdictOf(one).comparison?.resembles === false);
	const steps = stepsFor({ ...detected, traced: chosen }, beyondUs);
	// An old file that we fail to make is better than none, and `bundle` reports it.
	const traced = chosen.filter(
		(one) =>
			!steps.some(({ makes, lacks }) => !lacks && makes.includes(one.file)) &&
			!(hasFailed(one) && hasOld(fileIndex, one.file)),
	);
	const isAsTried = isSame(traced, detected.traced) && JSON.stringify(steps) === JSON.stringify(whole.plan.steps);
	const last = isAsTried ? whole : await attempt({ ...detected, traced }, given, steps);

	const refused: Proof['refused'] = new Map();
	for (const [file, [likeliest]] of candidates) {
		const one = choice.get(file) ?? likeliest;
		const verdict = one && tried.get(one);
		const isMade =
			last.verdicts.has(file) || steps.some(({ pipeline, lacks }) => !lacks && isInside(pipeline.dest, file));
		if (!isMade && (verdict?.error ?? verdict?.comparison) && one)
			refused.set(file, { ...verdict, sources: one.sources });
	}
	return { ...last, refused };
}
