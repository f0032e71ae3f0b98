// Writes values as PHP.

/** Double quotes keep control characters, such as a line break or NUL, out of the file: they are written as escapes. */
export function phpString(text: string, quote: "'" | '"' = "'"): string {
	if (quote === "'") return `'${text.replace(/['\\]/g, '\\$&')}'`;
	const inHex = (control: string): string => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`;
	return `"${text.replace(/["\\$]/g, '\\$&').replace(/[^ -\uffff]/g, inHex)}"`;
}

/** A JSON value as the PHP for what `json_decode( …, true )` makes of it. */
export function phpValue(value: unknown): string {
	if (typeof value === 'string') return phpString(value);
	if (typeof value !== 'object' || value === null) return JSON.stringify(value);
	const items = Array.isArray(value)
		? value.map(phpValue)
		: Object.entries(value).map(([key, item]) => `${phpString(key)} => ${phpValue(item)}`);
	return `array(${items.join(', ')})`;
}
