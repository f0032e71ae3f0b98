const COMPRESSED =
	/\.(png|jpe?g|gif|webp|avif|heic|jxl|svgz|woff2?|mp[34]|m4[av]|webm|og[agv]|opus|mov|mkv|flac|aac|zip|t?gz|br|bz2|xz|zst|7z|rar|lottie|docx|xlsx|pptx)$/i;

/** By its name. Such a file holds no readable text, and neither a zip nor a web server makes it smaller. */
export const isCompressed = (file: string): boolean => COMPRESSED.test(file);
