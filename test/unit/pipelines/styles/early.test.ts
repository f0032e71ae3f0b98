import { expect, test } from 'vitest';
import { Rebuilder } from '../../../../gulp/dev/watch/rebuilder.ts';
import { loadProject } from '../../../../gulp/config/project.ts';
import { buildStyles } from '../../../../gulp/pipelines/pipelines.ts';
import { USER_ENV } from '../../../support/project.ts';
import { stylesProject } from '../../../support/styles.ts';

const large = (last) => `${Array.from({ length: 400 }, (_, n) => `.a${n}{left:0}`).join('\n')}\n${last}`;

test('under watch, pages get a large sheet before its RTL form is made, and never one with a mistake', async () => {
	const project = stylesProject({ 'a.css': large('') });
	const updates = [];
	const builder = new Rebuilder(await loadProject({ root: project.root, args: [], env: USER_ENV }), {
		build: { perform: (_run, control) => control.work(buildStyles) },
		reopen: () => Promise.reject(new Error('The config does not change.')),
		async onUpdate({ outputs }) {
			const has = ['a', 'a-rtl'].map((name) => project.css(name).includes('.saved'));
			if (outputs.length > 0) updates.push([outputs.filter((file) => file.endsWith('.css')).length, ...has]);
		},
	});
	await builder.build();
	const save = (text) => {
		updates.length = 0;
		project.edit({ 'a.css': large(text) });
		return builder.rebuild({ edited: [project.path('assets/css/src/a.css')], added: [], removed: [] });
	};
	const run = await save('.saved{left:0}');
	expect(updates).toEqual([
		[1, true, false],
		[1, true, true],
	]);
	expect([run.diagnostics, run.outputs.length]).toEqual([[], 4]);

	await save('@media (--gone){a{top:0}}');
	expect(updates).toEqual([]);
	expect(project.css('a')).toContain('.saved');
});
