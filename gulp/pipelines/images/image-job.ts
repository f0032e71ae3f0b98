import { readFileSync } from 'node:fs';
import { type Diagnostic, diagnosticsOf } from '../../project/diagnostic.ts';
import { optimise } from './optimise.ts';
import { makeTwins, type TwinFormat, type Twins } from './twins.ts';

export interface ImageJob {
	source: string;
	formats: TwinFormat[];
}

export interface ImageResult extends Twins {
	/** Left out where the source is as small. */
	optimised?: Buffer;
}

/** All the work on one image. Job and result are plain data, so that another process can do it. */
export async function processImage({ source, formats }: ImageJob): Promise<ImageResult> {
	try {
		const bytes = readFileSync(source);
		const optimised = await optimise(source, bytes);
		return { ...(await makeTwins(source, bytes, formats)), ...(optimised.length < bytes.length && { optimised }) };
	} catch (error) {
		return { twins: [], diagnostics: diagnosticsOf(error).map((one): Diagnostic => ({ file: source, ...one })) };
	}
}
