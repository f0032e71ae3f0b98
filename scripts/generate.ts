import { writeFileSync } from 'node:fs';
import { packageFile } from '../gulp/disk/installation.ts';
import { generatedFiles } from './reference.ts';

for (const [file, contents] of Object.entries(generatedFiles())) writeFileSync(packageFile(file), contents);
