/** Far above what real themes have. Past one, the input is a mistake, and refusing is quicker than trying. */
export const LIMITS = {
	/** Files in one folder tree. */
	files: 50_000,
	/** Bytes in one file that is parsed as text. */
	textBytes: 32 * 1024 * 1024,
	/** Bytes in one file that is copied or shipped. */
	fileBytes: 2 * 1024 * 1024 * 1024,
	/** Pixels in one image, all frames counted. */
	imagePixels: 250_000_000,
	/** Imports inside imports. */
	importDepth: 100,
} as const;
