import { answerJobs } from '../../engine/child.ts';
import { processImage } from './optimise.ts';

answerJobs(processImage);
