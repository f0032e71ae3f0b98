import { readFileSync } from 'node:fs';
import { type Diagnostic, diagnosticsOf } from '../../disk/diagnostic.ts';
import { optimise } from './optimise.ts';
import { makeTwins, type TwinFormat, type Twins } from './twins.ts';

export interface ImageJob {
	source: string;
	/** The path whose extension tells its format, and its bytes, where a plugin may have changed them. */
	name?: string;
	contents?: Buffer;
	formats: TwinFormat[];
}

export interface ImageResult extends Twins {
	/** Left out where the source is as small. */
	optimised?: Buffer;
}

/** All the work on one image. Job and result are plain data, so that another process can do it. */
export async function processImage({ source, name = source, contents, formats }: ImageJob): Promise<ImageResult> {
	try {
		const bytes = contents ?? readFileSync(source);
		const optimised = await optimise(name, bytes);
		return { ...(await makeTwins(source, bytes, formats)), ...(optimised.length < bytes.length && { optimised }) };
	} catch (error) {
		return { twins: [], diagnostics: diagnosticsOf(error).map((one): Diagnostic => ({ file: source, ...one })) };
	}
}
