import path from 'node:path';
import { expect, test } from 'vitest';
import { onThisMachine, parseLog } from '../../../gulp/site/trace.ts';

const TIME = '[03-Feb-2026 10:00:00 UTC] ';
const parse = (...entries) =>
	parseLog(entries.map((entry) => `${TIME}${entry}\n`).join(''), '/site', { heron: '/work/theme' });

test('a warning, an uncaught error and a call of error_log() each become one diagnostic', () => {
	expect(
		parse(
			'PHP Warning:  Undefined variable $a in /work/theme/index.php on line 3',
			'PHP Fatal error:  Uncaught Error: Lost in space in /work/theme/a.php:7\nStack trace:\n#0 {main}\n  thrown in /work/theme/a.php on line 7',
			'Array\n(\n)',
		),
	).toEqual([
		{
			severity: 'warning',
			message: 'PHP Warning: Undefined variable $a',
			file: path.normalize('/work/theme/index.php'),
			line: 3,
		},
		{
			severity: 'error',
			message: 'PHP Fatal error: Uncaught Error: Lost in space',
			file: path.normalize('/work/theme/a.php'),
			line: 7,
		},
		{ severity: 'note', message: 'PHP: Array\n(\n)' },
	]);
});

test.for([
	['/wordpress/wp-content/themes/heron/inc/a.php', '/work/theme/inc/a.php'],
	['/internal/symlinks/work/theme/inc/a.php', '/work/theme/inc/a.php'],
	['/wordpress/wp-includes/load.php', '/site/wordpress/wp-includes/load.php'],
])("WebAssembly PHP's %s is shown as %s", ([seen, real]) => {
	expect(parse(`PHP Notice:  Hello in ${seen} on line 1`)[0].file).toBe(path.normalize(real));
});

test.for([
	['/internal/symlinks/C/sites/a.php', 'C:\\sites\\a.php'],
	['/internal/symlinks/server/share/a.php', '\\\\server\\share\\a.php'],
	['/wordpress/index.php', 'D:\\site\\wordpress\\index.php'],
	['C:\\sites/a.php', 'C:\\sites\\a.php'],
])('on Windows, %s is %s', ([seen, real]) => {
	expect(onThisMachine(seen, 'D:\\site', {}, path.win32)).toBe(real);
});
