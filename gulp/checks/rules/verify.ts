// The rules that `verify` reports under. The code that finds them is in gulp/verify/.
import type { BuiltInRule } from '../../engine/findings.ts';

export const VERIFY_RULES = {
	'php-fatal': { description: 'A fatal PHP error, whoever raised it.', severity: 'error' },
	'broken-page': {
		description:
			'A page that answers with a 5xx status, is empty or cut short, hangs on the server or in the browser, or redirects without end.',
		severity: 'error',
	},
	'early-output': {
		description: 'Output before WordPress has sent its headers.',
		severity: 'error',
		hint: 'That breaks redirects, logins and feeds. Look for an echo, or for text outside <?php and ?>.',
	},
	'missing-asset': {
		description: 'A theme file that a page or stylesheet asks for and the zip lacks.',
		severity: 'error',
	},
	'php-warning': { description: "A PHP warning, notice or deprecation from the theme's code." },
	'unknown-handle': {
		description: 'A script or stylesheet that the theme enqueues or depends on, and that nothing registers.',
		hint: 'Check its spelling. If a plugin registers it, add that to dev.wordpress.plugins.',
	},
	'missing-page': {
		description: 'An address of `verify.urls` that answers with a 4xx status.',
		hint: 'A fresh site has only sample content. Add your own with dev.wordpress.setup.',
	},
	'script-error': {
		description: "An uncaught exception or rejection from the theme's scripts, in the browser.",
		severity: 'error',
	},
	'failed-request': { description: 'A theme file that the browser asks for in vain.', severity: 'error' },
	'invalid-block': {
		description: 'A template, part, pattern or block that the editor calls invalid, or crashes on.',
	},
	'editor-stuck': { description: 'A template, part, pattern or block that never finishes loading in the editor.' },
	accessibility: { description: "What axe finds against WCAG 2.2 AA, in the theme's markup and styles." },
	overflow: { description: 'A page that scrolls sideways at 360 px.' },
	budget: { description: 'A page whose theme files weigh more than `verify.budget` allows.' },
	'outside-host': {
		description: 'A script error on a page that needs another host, which the browser may not contact.',
		severity: 'note',
	},
	'untraced-warning': { description: 'A PHP warning or notice that cannot be traced to the theme.', severity: 'note' },
	'unchecked-page': { description: 'A page that redirects to another site, or asks for a login.', severity: 'note' },
} satisfies Record<string, BuiltInRule>;
