/** WordPress's own names, which a PHP call may give its arguments by. */
export type Parameter = 'text' | 'single' | 'singular' | 'plural' | 'number' | 'context' | 'domain';

const signature = (names: string, parameters: Parameter[]): [string, Parameter[]][] =>
	names.split(' ').map((name) => [name, parameters]);

/** The functions that WP-CLI extracts from. The first parameter is always the text, and the last the domain. */
export const PHP_FUNCTIONS: ReadonlyMap<string, Parameter[]> = new Map([
	...signature('__ _e esc_attr__ esc_attr_e esc_html__ esc_html_e esc_xml__ esc_xml_e _ _c', ['text', 'domain']),
	...signature('_x _ex esc_attr_x esc_html_x esc_xml_x', ['text', 'context', 'domain']),
	...signature('_n _nc __ngettext', ['single', 'plural', 'number', 'domain']),
	...signature('_nx', ['single', 'plural', 'number', 'context', 'domain']),
	...signature('_n_noop __ngettext_noop', ['singular', 'plural', 'domain']),
	...signature('_nx_noop', ['singular', 'plural', 'context', 'domain']),
]);

export const SCRIPT_FUNCTIONS: ReadonlyMap<string, Parameter[]> = new Map(
	[...PHP_FUNCTIONS].filter(([name]) => ['__', '_x', '_n', '_nx'].includes(name)),
);
