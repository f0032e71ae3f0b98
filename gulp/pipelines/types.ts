import type { PipelineType } from '../config/pipelines.ts';
import { BLOCKS } from './blocks/plan.ts';
import type { TypeOfPipeline } from './entries/plan.ts';
import { FILES } from './files/files.ts';
import { IMAGES } from './images/images.ts';
import { SCRIPTS } from './scripts/plan.ts';
import { STYLES } from './styles/plan.ts';

/** A type of pipeline is a folder here, and a row in this table. */
export const TYPES: Record<PipelineType, TypeOfPipeline> = {
	styles: STYLES,
	scripts: SCRIPTS,
	modules: SCRIPTS,
	images: IMAGES,
	files: FILES,
	blocks: BLOCKS,
};
