import gulp from 'gulp';

// The Gulp command prints two lines for each step of its own instance, which would bury our report.
const quiet = new (gulp as unknown as { Gulp: new () => typeof gulp }).Gulp();
// A step's failure still ends the task that it is part of. As an event that nobody hears, it would crash the process.
quiet.on('error', () => undefined);

export const series: typeof gulp.series = quiet.series.bind(quiet);
export const parallel: typeof gulp.parallel = quiet.parallel.bind(quiet);
