import type { Environment } from '../config/flags.ts';
import { UserError } from '../disk/diagnostic.ts';

const DEFAULT = Date.UTC(2000, 0, 1);
/** The years that files are spread over. They are past everywhere: OPcache does not cache a file from the future. */
const SPAN = Date.UTC(2020, 0, 1) - DEFAULT;
/** A zip counts in steps of two seconds. */
const STEP = 2000;
/** A day inside what a zip can hold, because yazl clamps to those bounds in local time. */
const [EARLIEST, LATEST] = [Date.UTC(1980, 0, 2), Date.UTC(2107, 11, 30)];

/**
 * yazl writes both a date's instant and its local fields, so no ordinary date gives the same bytes in two time zones.
 * This one answers in UTC, which relies on the getters that the pinned yazl calls.
 */
function inUtc(instant: number): Date {
	const time = new Date(instant);
	return Object.assign(time, {
		getFullYear: () => time.getUTCFullYear(),
		getMonth: () => time.getUTCMonth(),
		getDate: () => time.getUTCDate(),
		getHours: () => time.getUTCHours(),
		getMinutes: () => time.getUTCMinutes(),
		getSeconds: () => time.getUTCSeconds(),
	});
}

/**
 * The time of a folder, or of the file with this hash. OPcache and `filemtime()` versions need it to differ when the
 * bytes do, not to grow, so it follows from the bytes alone and needs no clock, no git and no earlier release.
 */
export function zipTime({ SOURCE_DATE_EPOCH: epoch }: Environment, hash?: string): Date {
	if (epoch && !/^\d+$/.test(epoch.trim())) {
		throw new UserError({ message: `SOURCE_DATE_EPOCH must be a number of seconds, but is "${epoch}".` });
	}
	if (epoch) return inUtc(Math.min(Math.max(Number(epoch) * 1000, EARLIEST), LATEST));
	return inUtc(DEFAULT + (hash ? (parseInt(hash.slice(0, 12), 16) % (SPAN / STEP)) * STEP : 0));
}
