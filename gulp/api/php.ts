// For the nodes of `file.php()`. `themewright/api` exports these as `php`. None of them loads the parser.
export type { Node } from 'php-parser';
export { argumentOf, entriesOf, is, literalOf, partsOf, positionOf } from '../parsers/php/nodes.ts';
