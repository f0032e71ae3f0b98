import { buildPot } from '../i18n/pot.ts';
import { task } from './task.ts';

export const pot = task('pot', 'Extract the translatable strings to languages/<text domain>.pot.', buildPot);
