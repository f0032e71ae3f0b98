// Apart from the code, so that the package's declarations need neither Gulp's types nor Node's.

export interface Task {
	(): Promise<void>;
	displayName: string;
	description: string;
}

/** What Gulp's `series` and `parallel` make of tasks. A `Task` is one too. */
export interface ComposedTask {
	(done: (error?: Error | null) => void): void;
	displayName?: string;
	description?: string;
}

/** The tasks of `build`: the assets side by side, and then the languages in order. The checks are quick enough for every save. */
export interface BuildTasks {
	assets: Task[];
	languages: Task[];
	checks: Task[];
}
