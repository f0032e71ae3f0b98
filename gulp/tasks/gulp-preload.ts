// Gulp 4 takes `--verify` for its own check of plugins, and then exits without running any task. It loads this file
// first, through .gulp.json, but has read its flags by then. So it is started again, with the flag in the environment.
import { spawnSync } from 'node:child_process';

const [program = '', ...args] = process.argv.slice(1);
const others = args.filter((word) => !/^--verify(=(true|1|yes|on))?$/.test(word));
const namesTask = others.some((word) => !word.startsWith('-') && !word.endsWith('.json'));

if (others.length < args.length && namesTask) {
	const { status } = spawnSync(process.execPath, [...process.execArgv, program, ...others], {
		stdio: 'inherit',
		env: { ...process.env, THEMEWRIGHT_VERIFY: '1' },
	});
	process.exit(status ?? 1);
}
