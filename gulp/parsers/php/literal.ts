/** A JSON value as the PHP for what `json_decode( …, true )` makes of it. */
export function phpValue(value: unknown): string {
	if (typeof value === 'string') return `'${value.replace(/['\\]/g, '\\$&')}'`;
	if (typeof value !== 'object' || value === null) return JSON.stringify(value);
	const items = Array.isArray(value)
		? value.map(phpValue)
		: Object.entries(value).map(([key, item]) => `${phpValue(key)} => ${phpValue(item)}`);
	return `array(${items.join(', ')})`;
}
