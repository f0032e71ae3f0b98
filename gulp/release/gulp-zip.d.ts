declare module 'gulp-zip' {
	import type { Transform } from 'node:stream';

	export default function gulpZip(name: string, options: { compress: boolean; buffer: boolean }): Transform;
}
