// What PHP recorded during the visits, as faults of the theme.
import { blamedFrame, nearestFrame, raisedIn, type Trace } from '../site/trace.ts';
import { type Fault, findText, type Installed, placeOf, quoted } from './fault.ts';

/** From php/probe.php: a handle that nothing registers, and the asset that depends on it, if it is not itself enqueued. */
interface HandleTrace extends Trace {
	handle: string;
	by: string | null;
	src: string;
}

/** A fatal error fails the release whoever raised it, so the nearest line of the theme is better than none. */
function fatal(trace: Trace, theme: Installed): Fault[] {
	const frame = nearestFrame(trace.frames, theme.folder);
	const message = trace.message + (frame && frame === trace.frames[0] ? '' : raisedIn(trace));
	// A hook's callback that does not exist is in no frame.
	const callback = /valid callback, .*?["'](?:.*\\)?(\w+)["'](?!.*["'])/.exec(trace.message)?.[1];
	const added = callback ? findText(theme, [...quoted(callback), `\\${callback}'`]) : undefined;
	return [{ severity: 'error', message, address: trace.address, ...(added ?? placeOf(frame, theme)) }];
}

function warning(trace: Trace, theme: Installed): Fault[] {
	const frame = blamedFrame(trace.frames, theme.folder);
	const { address } = trace;
	const message = trace.message.replace(/ Please see Debugging in WordPress for more information\./, '');
	if (frame) return [{ severity: 'warning', message, address, ...placeOf(frame, theme) }];
	// WordPress has warnings of its own, such as in the Customizer for any theme without widgets.
	const isCore = address.startsWith('/wp-admin/') && !message.includes('was called incorrectly');
	if (isCore || message.startsWith('PHP Deprecated')) return [];
	return [{ severity: 'note', message: `Not traced to the theme: ${message}${raisedIn(trace)}`, address }];
}

function earlyOutput(trace: Trace, theme: Installed): Fault[] {
	const frame = nearestFrame(trace.frames, theme.folder);
	return [
		{
			severity: 'error',
			message: `Output starts before WordPress has sent its headers${frame ? '' : raisedIn(trace)}`,
			hint: 'That breaks redirects, logins and feeds. Look for an echo, or for text outside <?php and ?>.',
			address: trace.address,
			...placeOf(frame, theme),
		},
	];
}

function missingHandle(trace: Trace, theme: Installed): Fault[] {
	const { message: type, handle, by, src, address } = trace as HandleTrace;
	if (src && !src.includes(`/themes/${theme.release.slug}/`)) return [];
	// WordPress enqueues handles that it never registers, such as wp-block-button, which a theme has as a class name.
	const calls = quoted(handle).flatMap((text) =>
		['', ' '].map((gap) => `enqueue_${type.replace(' ', '_')}(${gap}${text}`),
	);
	const place = findText(theme, by ? [...quoted(handle), ...(src ? quoted(by) : [])] : calls);
	if (!place && !src) return [];
	return [
		{
			severity: 'warning',
			message: `WordPress has no ${type} "${handle}"${by ? `, so it leaves out "${by}", which depends on it` : ' to enqueue'}`,
			hint: 'Check its spelling. If a plugin registers it, add that to dev.wordpress.plugins.',
			address,
			...place,
		},
	];
}

const KINDS: Record<string, (trace: Trace, theme: Installed) => Fault[]> = {
	fatal,
	warning,
	'early-output': earlyOutput,
	handle: missingHandle,
};

export const phpFaults = (traces: Trace[], theme: Installed): Fault[] =>
	traces.flatMap((trace) => KINDS[trace.kind]?.(trace, theme) ?? []);
