/** Their names in `check.rules`. docs/tokens.md describes them. */
export const TOKEN_RULES = ['unknown-token', 'beaten-preset', 'unknown-part', 'unknown-pattern'] as const;

export interface TokenFinding {
	rule: (typeof TOKEN_RULES)[number];
	message: string;
	hint?: string;
	line: number;
	column: number;
}
