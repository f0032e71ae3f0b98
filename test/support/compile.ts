import { execFileSync } from 'node:child_process';

/** End-to-end tests run lib/, the code that the package ships, so it is compiled before every run. */
export default function compile() {
	execFileSync(process.execPath, ['--import', 'tsx', 'scripts/compile.ts'], { stdio: 'inherit' });
}
