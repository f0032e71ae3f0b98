import { UserError } from '../project/diagnostic.ts';
import type { Environment } from '../project/flags.ts';

const DEFAULT = Date.UTC(2000, 0, 1);
/** A day inside what a zip can hold, because yazl clamps to those bounds in local time. */
const [EARLIEST, LATEST] = [Date.UTC(1980, 0, 2), Date.UTC(2107, 11, 30)];

/**
 * The time of every entry. yazl writes both a date's instant and its local fields, so no ordinary date gives the same
 * bytes in two time zones. This one answers in UTC, which relies on the getters that the pinned yazl calls.
 */
export function zipTime({ SOURCE_DATE_EPOCH: epoch }: Environment): Date {
	if (epoch && !/^\d+$/.test(epoch.trim())) {
		throw new UserError({ message: `SOURCE_DATE_EPOCH must be a number of seconds, but is "${epoch}".` });
	}
	const time = new Date(epoch ? Math.min(Math.max(Number(epoch) * 1000, EARLIEST), LATEST) : DEFAULT);
	return Object.assign(time, {
		getFullYear: () => time.getUTCFullYear(),
		getMonth: () => time.getUTCMonth(),
		getDate: () => time.getUTCDate(),
		getHours: () => time.getUTCHours(),
		getMinutes: () => time.getUTCMinutes(),
		getSeconds: () => time.getUTCSeconds(),
	});
}
