// sass-embedded starts a process for each sheet, which takes longer than a small sheet does.
import type * as Sass from 'sass-embedded';

const compilers = new Map<typeof Sass, Promise<Sass.AsyncCompiler>>();
let sharers = 0;

/** The sheets that are built during some work share one process. */
export async function sharingSass<Value>(work: () => Promise<Value>): Promise<Value> {
	sharers++;
	try {
		return await work();
	} finally {
		const idle = --sharers === 0 ? [...compilers.values()] : [];
		if (sharers === 0) compilers.clear();
		await Promise.allSettled(idle.map(async (compiler) => (await compiler).dispose()));
	}
}

export const compileSass = (
	sass: typeof Sass,
	text: string,
	options: Sass.StringOptions<'async'>,
): Promise<Sass.CompileResult> =>
	sharingSass(async () => {
		const compiler = compilers.get(sass) ?? sass.initAsyncCompiler();
		compilers.set(sass, compiler);
		return (await compiler).compileStringAsync(text, options);
	});
