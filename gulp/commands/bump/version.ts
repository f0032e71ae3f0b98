import { UserError } from '../../disk/diagnostic.ts';

const NUMBER = String.raw`(?:0|[1-9]\d{0,14})`;
const LABEL = String.raw`[\da-z-]+(?:\.[\da-z-]+)*`;
const VERSION = new RegExp(String.raw`^(${NUMBER}(?:\.${NUMBER}){1,2})(-${LABEL})?(\+${LABEL})?$`, 'i');
const STEPS = ['major', 'minor', 'patch'];

/** npm wants three numbers, where WordPress takes two as well. */
export const forNpm = (version: string): string => version.replace(/^\d+\.\d+(?![\d.])/, '$&.0');

/** A step from 1.2.0-beta goes to 1.2.0 where that is step enough, as in npm. */
function step(current: string | undefined, size: number): string {
	const [, numbers, prerelease] = /^v?(\d+(?:\.\d+){0,2})(-[^+]+)?(\+.*)?$/.exec(current ?? '') ?? [];
	if (!numbers) {
		const message = current ? `Cannot count on from the version "${current}".` : 'The theme states no version yet.';
		throw new UserError({ message, hint: 'Give a version, as in --to 1.2.0.' });
	}
	const parts = `${numbers}.0.0`.split('.').slice(0, 3).map(Number);
	if (prerelease && parts.slice(size + 1).every((part) => part === 0)) return parts.join('.');
	return parts.map((part, index) => (index < size ? part : index === size ? part + 1 : 0)).join('.');
}

/** The version that `--to` asks for. */
export function nextVersion(to: string | undefined, current: string | undefined): string {
	const hint = 'Give one such as --to 1.2.0 or 2.0.0-beta.1, or --to major, minor or patch.';
	if (!to) throw new UserError({ message: 'bump needs a version.', hint });
	if (STEPS.includes(to)) return step(current, STEPS.indexOf(to));
	const version = to.replace(/^v(?=\d)/, '');
	if (!VERSION.test(version)) throw new UserError({ message: `"${to}" is not a version.`, hint });
	return version;
}

/** By their numbers alone. */
export const isLower = (version: string, than: string): boolean =>
	forNpm(version)
		.replace(/[-+].*/, '')
		.localeCompare(forNpm(than).replace(/[-+].*/, ''), 'en', { numeric: true }) < 0;
