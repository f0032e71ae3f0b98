import { expect, test } from 'vitest';
import { parseFlags } from '../../../gulp/config/flags.ts';

const refusal = (args) =>
	parseFlags(args, {}).then(
		() => 'accepted',
		({ diagnostics: [{ message, hint }] }) => `${message} ${hint ?? ''}`,
	);

test.each([
	[['bundle'], {}, false],
	[['bundle', '--prod'], {}, true],
	[['--prod', 'bundle'], {}, true],
	[['bundle', '--prod=true'], {}, true],
	[['bundle', '--prod=1'], {}, true],
	[['bundle', '--prod=false'], {}, false],
	[['bundle'], { NODE_ENV: 'production' }, true],
	[['bundle', '--no-prod'], { NODE_ENV: 'production' }, false],
])('%j with %j gives prod: %s', async (args, env, prod) => {
	expect(await parseFlags(args, env)).toMatchObject({ words: ['bundle'], prod });
});

test("values are read, and Gulp's flags and what follows -- are let through", async () => {
	const args = [
		'dev',
		'--port',
		'3000',
		'--no-cache',
		'--name',
		'007',
		'-LL',
		'--no-color',
		'-f',
		'x.js',
		'--',
		'--mine',
	];
	expect(await parseFlags(args, {})).toMatchObject({ words: ['dev'], port: 3000, cache: false, name: '007' });
});

test.each([
	['--prdo', 'Did you mean "--prod"?'],
	['--production', 'Did you mean "--prod"?'],
	['--Prod', 'Did you mean "--prod"?'],
	['--nocache', 'Did you mean "--no-cache"?'],
	['--no-cahce', 'Did you mean "--no-cache"?'],
	['--deploy-now', 'The flags are --prod,'],
	['--deploy-now', 'gulp TASK -- --deploy-now'],
	['--stage=live', 'gulp TASK -- --stage'],
	['-z', 'Unknown flag "-z"'],
	['--prod=maybe', 'is on or off'],
	['--port=eighty', 'takes a number'],
	['--port=70000', 'takes a number'],
	['--config', 'needs a value'],
])('%s is refused', async (flag, message) => {
	expect(await refusal(['bundle', flag])).toContain(message);
});
