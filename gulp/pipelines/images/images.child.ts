import { answerJobs } from '../../engine/child.ts';
import { processImage } from './image-job.ts';

answerJobs(processImage);
