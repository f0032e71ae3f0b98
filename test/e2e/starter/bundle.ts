import { expect } from 'vitest';
import { makeStarter } from '../../support/project.ts';

/** Bundles a scratch copy of the starter for release, with warnings as errors. */
export async function bundleStarter() {
	const project = makeStarter();
	const { code, output } = await project.run(['bundle', '--prod', '--strict']);
	expect(code, output).toBe(0);
	return { project, zip: project.path('dist/halyard.zip') };
}
