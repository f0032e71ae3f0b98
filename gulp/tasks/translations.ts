import { buildTranslations } from '../i18n/translations.ts';
import { updatePoFiles } from '../i18n/update.ts';
import { task } from './task.ts';

export const translations = task(
	'translations',
	'Compile each .po to .mo, .l10n.php and a .json for each script.',
	async (run) => {
		if (run.project.flags.update) await updatePoFiles(run);
		await buildTranslations(run);
	},
);
