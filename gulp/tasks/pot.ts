import { buildPot, readStringsAhead } from '../i18n/pot.ts';
import { task } from './task.ts';

export const pot = task('pot', 'Extract the translatable strings to languages/<text domain>.pot.', buildPot);

export const readAhead = task('readAhead', 'Read the strings while the sheets and images are built.', readStringsAhead);
