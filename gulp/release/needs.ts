/** What a PHP file loads that does not ship by default. */
export interface Needs {
	/** Composer's autoloader. It is optional where the file first looks whether it is there. */
	composer?: 'required' | 'optional';
	/** The project's config. */
	config?: boolean;
}

export function needsOf(php: string): Needs {
	if (!/autoload|config/.test(php)) return {};
	const code = php.replace(/^\s*(\/\/|#|\/?\*).*/gm, '');
	const composer = /\b(file_exists|is_readable|is_file)\b/.test(code) ? 'optional' : 'required';
	return {
		...(/vendor\/autoload(_packages)?\.php["']/.test(code) && { composer }),
		...(/["'/]config(\.default)?\.json["']/.test(code) && { config: true }),
	};
}
