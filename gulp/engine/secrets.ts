// Keeps a build from making a secret into something that looks harmless. What is secret is decided in disk/secrets.ts.
import path from 'node:path';
import type { Project } from '../config/project.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { exportGlobs } from '../disk/globs.ts';
import { isFile, isWithin, relativePath } from '../disk/paths.ts';
import {
	HIDDEN_TARGET,
	searchedText,
	type Secret,
	secretByContent,
	secretByName,
	type SecretJudge,
	secretJudge,
	type SecretKind,
} from '../disk/secrets.ts';
import type { BuiltFile, JobResult } from './job.ts';
import { runJobs } from './run-jobs.ts';
import type { Run } from './run.ts';

/** The files that the config makes secret, by absolute path: the HTTPS key, and the config of this machine. */
export function configuredSecrets({ paths, config }: Project): [file: string, kind: SecretKind][] {
	const { keyPath } = config.dev.browserSync;
	const files: [string, SecretKind][] = [[path.join(paths.root, 'config/config.local.json'), 'credentials']];
	return keyPath ? [...files, [path.resolve(paths.root, keyPath), 'a private key']] : files;
}

/** Whether `export.filesToCopy` names a file of the theme. A glob that merely covers it does not show that it was meant. */
export function isSpeltOut({ paths, config }: Project, file: string): boolean {
	const forced = exportGlobs(config.export.filesToCopy);
	return forced.covers(relativePath(paths.theme, file)) && forced.spells(path.basename(file));
}

async function findSecrets(run: Run, judge: SecretJudge, files: string[]): Promise<Map<string, Secret>> {
	const { theme } = run.project.paths;
	const jobs = files.map((source) => ({
		source,
		work: () => ({
			data: isFile(source) ? secretByContent(relativePath(theme, source), searchedText(source)) : undefined,
		}),
	}));
	// The job that needs a file has reported it, if it cannot be read.
	const texts = await runJobs({ ...run, diagnostics: [] }, { name: 'secrets' }, jobs);
	const secrets = new Map<string, Secret>();
	for (const { source, data, failed } of texts) {
		const secret = !failed && judge.secretOf(source, () => data);
		// The source of a job may be a folder.
		if (secret && isFile(source)) secrets.set(source, secret);
	}
	return secrets;
}

/** Whether what is made of a secret still shows what it is. The release and the servers judge that as any other file. */
function staysEvident({ project, fingerprints }: Run, { outputs }: JobResult<unknown>, input: string): boolean {
	const made = outputs.filter(
		(output) => output.hash === fingerprints.hash(input) || path.basename(output.path) === path.basename(input),
	);
	const isEvident = ({ path: file, stored }: BuiltFile): boolean => {
		const name = relativePath(project.paths.theme, file);
		return Boolean(secretByName(name) ?? secretByContent(name, searchedText(stored)));
	};
	return made.length > 0 && made.every(isEvident);
}

/** A path, and for a file in a linked folder also the folders around it, up to that link. */
function upToLink(judge: SecretJudge, input: string, file = input): string[] {
	const above = path.dirname(input);
	return above !== input && judge.leadsToHidden(above) ? [file, ...upToLink(judge, above, path.dirname(file))] : [file];
}

function refusal(
	{ project }: Run,
	judge: SecretJudge,
	result: JobResult<unknown>,
	input: string,
	secret: Secret,
	isCopy: boolean,
): Diagnostic {
	const { theme, root } = project.paths;
	const what =
		secret.kind === HIDDEN_TARGET
			? `This is ${secret.kind}`
			: `This file ${secret.line ? 'holds' : 'looks like'} ${secret.kind}`;
	const outermost = (file: string): string => upToLink(judge, input, file).at(-1) ?? file;
	const listed = relativePath(
		theme,
		isCopy
			? outermost(result.outputs[0]?.path ?? input)
			: isWithin(theme, input)
				? outermost(input)
				: (result.outputs[0]?.path ?? input),
	);
	const target = result.source === input ? '' : ` into ${relativePath(root, result.source)}`;
	return {
		severity: isCopy ? 'warning' : 'error',
		file: outermost(input),
		line: secret.line,
		// The lines around it would put the secret into a CI log.
		frame: '',
		message: isCopy ? `${what}, so it is not copied.` : `${what}, so it cannot be built${target}.`,
		hint: `A web server hands what is built to anyone. If that is meant, list "${listed}" in export.filesToCopy.`,
	};
}

/**
 * The results, without the outputs of each job that has a secret among its inputs. A file that was only to be copied
 * is left out with a warning, and any other is an error. This is no part of a job, since a link can change its target
 * while the bytes, and so the cached result, stay the same.
 */
export async function withoutSecrets<Data>(
	run: Run,
	task: string,
	results: JobResult<Data>[],
): Promise<JobResult<Data>[]> {
	const judge = secretJudge(run.project.paths.theme, configuredSecrets(run.project));
	const secrets = await findSecrets(run, judge, [...new Set(results.flatMap(({ inputs }) => inputs))]);
	if (secrets.size === 0) return results;
	const refusals: Diagnostic[] = [];
	const refused = new Set<string>();
	const kept = results.map((result) => {
		const { source, inputs, outputs } = result;
		const isAllowed = (input: string, { kind, isDoubtful }: Secret): boolean =>
			[input, ...outputs.map((output) => output.path)]
				.flatMap((file) => upToLink(judge, input, file))
				.some((file) => isSpeltOut(run.project, file)) ||
			(kind !== HIDDEN_TARGET && staysEvident(run, result, input)) ||
			// Data that code imports is needed, as is that which the theme's PHP reads.
			(Boolean(isDoubtful) && input !== source);
		const isCopy =
			inputs.join() === source &&
			!result.failed &&
			(/^(copy|images)$/.test(task) || outputs.every(({ hash }) => hash === run.fingerprints.hash(source)));
		const found = inputs.flatMap((input) => {
			const secret = secrets.get(input);
			if (!secret || isAllowed(input, secret)) return [];
			refused.add(input);
			return refusal(run, judge, result, input, secret, isCopy);
		});
		refusals.push(...found);
		return found.length > 0 ? { ...result, failed: !isCopy, outputs: [] } : result;
	});
	// A compiler that fails on a secret quotes it.
	const rest = run.diagnostics.filter(({ file = '' }) => !refused.has(file));
	run.diagnostics.splice(0, Infinity, ...rest, ...refusals);
	return kept;
}
