import { runCommands } from '../pipelines/command/command.ts';
import type { PlainStep } from './graph.ts';

/** The steps of other tools. They come first, since our pipelines may read what they write. */
export const commands: PlainStep = runCommands;
