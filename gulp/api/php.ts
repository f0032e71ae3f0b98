// For the nodes of `file.php()`. `themewright/api` exports these as `php`. Only `parse` loads the parser.
export type { Node } from 'php-parser';
export { argumentOf, entriesOf, is, literalOf, partsOf, positionOf } from '../parsers/php/nodes.ts';
export { phpString as quote } from '../parsers/php/literal.ts';
export { parsePhp as parse } from '../parsers/php/parse.ts';
