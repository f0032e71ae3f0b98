const COMPRESSED =
	/\.(png|jpe?g|gif|webp|avif|heic|jxl|svgz|woff2?|mp[34]|m4[av]|webm|og[agv]|opus|mov|mkv|flac|aac|zip|t?gz|br|bz2|xz|zst|7z|rar|lottie|docx|xlsx|pptx)$/i;

/** By its name. Such a file holds no readable text, and neither a zip nor a web server makes it smaller. */
export const isCompressed = (file: string): boolean => COMPRESSED.test(file);

const OTHER_BINARY =
	/\.(ico|cur|bmp|tiff?|psd|ai|eps|pdf|rtf|ttf|ttc|otf|eot|mo|wav|avi|wasm|phar|glb|bin|dat|sqlite|swf)$/i;

/** Files that are never opened. Those with other names are told from text by their bytes. */
export const isKnownBinary = (file: string): boolean => isCompressed(file) || OTHER_BINARY.test(file);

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
	/** Lists and objects inside each other in JSON, as PHP's json_decode() has it. */
	jsonDepth: 512,
	/** Imports inside imports. */
	importDepth: 100,
} as const;
