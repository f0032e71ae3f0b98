import type { Run } from '../engine/run.ts';
import { twigToPhp } from '../i18n/strings/templates.ts';
import { parsePhp } from '../parsers/php/parse.ts';
import type { ReleaseFile } from '../release/release-file.ts';
import type { FileFacts, ThemeInfo } from './facts.ts';
import { checkDomains } from './php/domains.ts';
import { visitsOf } from './php/visit.ts';
import { blank, checkText } from './text.ts';
import { landmarksInTemplate } from './theme/landmarks.ts';

export function inspectTwig(run: Run, file: ReleaseFile, text: string, traits: ThemeInfo): FileFacts {
	const code = text.replace(/\{#[^]*?#\}/g, blank);
	const tree = parsePhp(run.project, file.source, twigToPhp(text));
	return {
		findings: [
			...checkDomains(file.path, tree ? visitsOf(tree) : [], traits),
			...checkText(file.path, { text, code, prose: code }, traits),
		],
		landmarks: landmarksInTemplate(code),
	};
}
