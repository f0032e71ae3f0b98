// Gulp 4 cannot name tsx/cjs in .gulp.json, and `--import=tsx` doubles its start-up time.
require('tsx/cjs');
if (process.argv.some((word) => word.startsWith('--verify'))) require('../gulp/tasks/gulp-preload.ts');
