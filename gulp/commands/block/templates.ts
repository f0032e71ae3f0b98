// The files of a new block.
import { phpString } from '../../parsers/php/literal.ts';

export const KINDS = ['static', 'dynamic', 'interactive'] as const;

export interface NewBlock {
	kind: (typeof KINDS)[number];
	/** Such as `wp-rig/opening-hours`. */
	name: string;
	title: string;
	domain: string;
	/** For the `@package` tag. */
	packageName: string;
	/** Whether the block is built into a build/ folder inside its own. Its scripts are then in src/. */
	isInPlace: boolean;
}

const classOf = ({ name }: NewBlock): string => `wp-block-${name.replace('/', '-')}`;

function metadata({ kind, name, title, domain, isInPlace }: NewBlock): object {
	const built = (file: string): string => `file:./${isInPlace ? 'build/' : ''}${file}`;
	const content = { type: 'string', ...(kind === 'static' && { source: 'html', selector: 'p' }), default: '' };
	return {
		$schema: 'https://schemas.wp.org/trunk/block.json',
		apiVersion: 3,
		name,
		title,
		category: 'widgets',
		icon: 'block-default',
		textdomain: domain,
		attributes: { content },
		example: {},
		supports: { html: false, ...(kind === 'interactive' && { interactivity: true }) },
		editorScript: built('index.js'),
		editorStyle: built('editor.css'),
		style: built('style.css'),
		...(kind === 'interactive' && { viewScriptModule: built('view.js') }),
		...(kind !== 'static' && { render: 'file:./render.php' }),
	};
}

const SAVE = `
// Posts keep this markup. Once it is in use, a change to it needs an entry in \`deprecated\`.
function save( { attributes } ) {
	return (
		<div { ...useBlockProps.save() }>
			<RichText.Content tagName="p" value={ attributes.content } />
		</div>
	);
}
`;

const editor = ({
	kind,
	domain,
	isInPlace,
}: NewBlock): string => `import { RichText, useBlockProps } from '@wordpress/block-editor';
import { registerBlockType } from '@wordpress/blocks';
import { __ } from '@wordpress/i18n';
import metadata from '${isInPlace ? '..' : '.'}/block.json';

function Edit( { attributes, setAttributes } ) {
	return (
		<div { ...useBlockProps() }>
			<RichText
				tagName="p"
				value={ attributes.content }
				onChange={ ( content ) => setAttributes( { content } ) }
				placeholder={ __( 'Write something…', ${phpString(domain)} ) }
			/>
		</div>
	);
}
${kind === 'static' ? SAVE : ''}
registerBlockType( metadata, { edit: Edit${kind === 'static' ? ', save' : ''} } );
`;

const WRAPPER =
	'<?php echo get_block_wrapper_attributes(); // phpcs:ignore WordPress.Security.EscapeOutput.OutputNotEscaped ?>';
const CONTENT = "<?php echo wp_kses_post( $attributes['content'] ); ?>";

const interactiveMarkup = ({ name, domain }: NewBlock): string => `<div
	${WRAPPER}
	data-wp-interactive="${name}"
	data-wp-context='{ "isOpen": false }'
>
	<button type="button" data-wp-on--click="actions.toggle" data-wp-bind--aria-expanded="context.isOpen">
		<?php esc_html_e( 'Details', ${phpString(domain)} ); ?>
	</button>
	<p data-wp-bind--hidden="!context.isOpen">${CONTENT}</p>
</div>`;

const render = (block: NewBlock): string => `<?php
/**
 * Prints the ${block.name} block. WordPress provides $attributes, $content and $block.
 *
 * @package ${block.packageName}
 */

?>
${block.kind === 'interactive' ? interactiveMarkup(block) : `<div ${WRAPPER}>\n\t<p>${CONTENT}</p>\n</div>`}
`;

const view = ({ name }: NewBlock): string => `import { getContext, store } from '@wordpress/interactivity';

store( '${name}', {
	actions: {
		toggle() {
			const context = getContext();
			context.isOpen = ! context.isOpen;
		},
	},
} );
`;

/** The new block's files, by their path in its folder. */
export function blockSources(block: NewBlock): Record<string, string> {
	const scripts = block.isInPlace ? 'src/' : '';
	return {
		'block.json': `${JSON.stringify(metadata(block), null, '\t')}\n`,
		[`${scripts}index.js`]: editor(block),
		'style.css': `/* On the site and in the editor. */\n.${classOf(block)} {\n\tpadding: 1em;\n\tborder-left: 4px solid;\n}\n`,
		'editor.css': `/* In the editor only. */\n.${classOf(block)} {\n\toutline: 1px dashed;\n}\n`,
		...(block.kind !== 'static' && { 'render.php': render(block) }),
		...(block.kind === 'interactive' && { [`${scripts}view.js`]: view(block) }),
	};
}
