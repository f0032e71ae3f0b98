import { answerJobs } from '../build/child.ts';
import { processImage } from './image-job.ts';

answerJobs(processImage);
