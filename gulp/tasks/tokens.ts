import { checkTokens } from '../tokens/tokens.ts';
import { task } from './task.ts';

export const tokens = task('tokens', 'Check the references to theme.json, template parts and patterns.', checkTokens);
