// Loaded into every Node process of a measured command, to note its peak memory as it ends.
const { appendFileSync, readFileSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

/** On Linux, `maxRSS` starts at the size of the process that forked this one. */
const peakKilobytes = () =>
	process.platform === 'linux'
		? /^VmHWM:\s*(\d+)/m.exec(readFileSync('/proc/self/status', 'utf8'))[1]
		: process.resourceUsage().maxRSS;

if (isMainThread) process.on('exit', () => appendFileSync(process.env.BENCH_MEMORY_FILE, `${peakKilobytes()}\n`));
