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
	secretJudge,
	type SecretKind,
} from '../disk/secrets.ts';
import type { JobResult } from './job.ts';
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

async function findSecrets(run: Run, files: string[]): Promise<Map<string, Secret>> {
	const { theme } = run.project.paths;
	const jobs = files.map((source) => ({
		source,
		work: () => ({
			data: isFile(source) ? secretByContent(relativePath(theme, source), searchedText(source)) : undefined,
		}),
	}));
	// The job that needs a file has reported it, if it cannot be read.
	const texts = await runJobs({ ...run, diagnostics: [] }, { name: 'secrets' }, jobs);
	const judge = secretJudge(theme, configuredSecrets(run.project));
	const secrets = new Map<string, Secret>();
	for (const { source, data, failed } of texts) {
		const secret = !failed && judge.secretOf(source, () => data);
		// The source of a job may be a folder.
		if (secret && isFile(source)) secrets.set(source, secret);
	}
	return secrets;
}

/** A plain copy that still shows what it is. The release and the servers judge it as they do any file of the theme. */
function staysEvident({ project, fingerprints }: Run, { outputs }: JobResult<unknown>, input: string): boolean {
	const copies = outputs.filter(({ hash }) => hash === fingerprints.hash(input));
	const names = copies.map((copy) => relativePath(project.paths.theme, copy.path));
	const isEvident = (name: string): boolean =>
		Boolean(secretByName(name) ?? secretByContent(name, searchedText(input)));
	return names.length > 0 && names.every(isEvident);
}

function refusal(
	{ project }: Run,
	result: JobResult<unknown>,
	input: string,
	secret: Secret,
	isCopy: boolean,
): Diagnostic {
	const { theme, root } = project.paths;
	const what = `This file ${secret.kind === HIDDEN_TARGET ? 'is' : secret.line ? 'holds' : 'looks like'} ${secret.kind}`;
	const listed = relativePath(theme, isWithin(theme, input) && !isCopy ? input : (result.outputs[0]?.path ?? input));
	const target = result.source === input ? '' : ` into ${relativePath(root, result.source)}`;
	return {
		severity: isCopy ? 'warning' : 'error',
		file: input,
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
	const secrets = await findSecrets(run, [...new Set(results.flatMap(({ inputs }) => inputs))]);
	if (secrets.size === 0) return results;
	const refusals: Diagnostic[] = [];
	const kept = results.map((result) => {
		const { source, inputs, outputs } = result;
		const isAllowed = (input: string, { isDoubtful }: Secret): boolean =>
			[input, ...outputs.map((output) => output.path)].some((file) => isSpeltOut(run.project, file)) ||
			staysEvident(run, result, input) ||
			// Data that code imports is needed, as is that which the theme's PHP reads.
			(Boolean(isDoubtful) && input !== source);
		const isCopy =
			inputs.join() === source &&
			!result.failed &&
			(/^(copy|images)$/.test(task) || outputs.every(({ hash }) => hash === run.fingerprints.hash(source)));
		const found = inputs.flatMap((input) => {
			const secret = secrets.get(input);
			return secret && !isAllowed(input, secret) ? refusal(run, result, input, secret, isCopy) : [];
		});
		refusals.push(...found);
		return found.length > 0 ? { ...result, failed: !isCopy, outputs: [] } : result;
	});
	// A compiler that fails on a secret quotes it.
	const replaced = new Set(refusals.flatMap(({ severity, file }) => (severity === 'error' ? file : [])));
	const rest = run.diagnostics.filter(({ file }) => !replaced.has(file));
	run.diagnostics.splice(0, Infinity, ...rest, ...refusals);
	return kept;
}
