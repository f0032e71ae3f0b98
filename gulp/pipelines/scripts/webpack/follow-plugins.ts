// Follows which of the user's webpack plugins are at work, so that a long wait can name them.
import type { Compiler, Configuration } from 'webpack';

type Plugins = NonNullable<Configuration['plugins']>;
type Callback = (...args: unknown[]) => unknown;

interface Tap {
	name: string;
	type: 'sync' | 'async' | 'promise';
	fn: Callback;
}

interface Hook {
	intercept?: (interceptor: { register: (tap: Tap) => Tap }) => void;
}

/** The same plugins, which tell the names of their taps that have started and not ended, whenever those change. */
export function followPlugins(plugins: Plugins, tell: (names: string[]) => void): Plugins {
	const atWork = new Set<{ name: string }>();
	/** Whether the user's code is running. A tap that is made meanwhile is the user's. */
	let isUsers = false;

	function runAs(users: boolean, work: () => unknown): unknown {
		const before = isUsers;
		isUsers = users;
		try {
			return work();
		} finally {
			isUsers = before;
		}
	}

	function register(tap: Tap): Tap {
		if (!isUsers) return tap;
		const { name, type, fn } = tap;
		const changed = (): void => tell([...new Set([...atWork].map((call) => call.name))]);
		const followed: Callback = (...args) => {
			const call = { name };
			const end = (): void => (atWork.delete(call), changed());
			atWork.add(call);
			changed();
			if (type === 'async') {
				const done = args.pop() as Callback;
				args.push((...results: unknown[]) => (end(), runAs(false, () => done(...results))));
			}
			const result = runAs(true, () => fn(...args));
			if (type === 'promise' && result instanceof Promise) result.then(end, end);
			else if (type !== 'async') end();
			return result;
		};
		return { ...tap, fn: followed };
	}

	function start(compiler: Compiler): void {
		for (const hook of Object.values(compiler.hooks) as unknown as Hook[]) hook.intercept?.({ register });
		compiler.hooks.thisCompilation.tap('themewright', ({ hooks }) => {
			for (const hook of [hooks.finishModules, hooks.optimizeTree, hooks.processAssets] as unknown as Hook[])
				hook.intercept?.({ register });
		});
		isUsers = true;
	}

	// webpack applies its plugins in order.
	return [start, ...plugins, () => void (isUsers = false)];
}
