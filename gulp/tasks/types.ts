// Apart from the code, so that the package's declarations need neither Gulp's types nor Node's.

/** A Gulp task. It calls `done` if it is given one, and otherwise its promise tells how it went. */
export interface Task {
	(done?: (error?: Error | null) => void): Promise<void>;
	displayName: string;
	description: string;
}
