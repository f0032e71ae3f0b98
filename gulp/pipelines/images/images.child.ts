import { answerJobs } from '../../run/child.ts';
import { processImage } from './image-job.ts';

answerJobs(processImage);
