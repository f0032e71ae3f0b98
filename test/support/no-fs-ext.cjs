// Makes any Node one that fs-ext has no binary for, as Node 26 is.
const { dlopen } = process;
process.dlopen = (module, file, ...rest) => {
	if (/fs-ext-[^\\/]*\.node$/.test(file)) throw new Error('This binary was built for another Node.');
	return dlopen(module, file, ...rest);
};
