import { type ImageJob, processImage } from './image-job.ts';

process.on('message', (job: ImageJob) => void processImage(job).then((result) => process.send?.(result)));
process.on('disconnect', () => process.exit());
