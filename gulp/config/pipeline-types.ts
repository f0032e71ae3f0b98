export const PIPELINE_TYPES = ['styles', 'scripts', 'modules', 'images', 'files', 'blocks'] as const;
