<?php
/**
 * The Block_Styles component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Block_Styles;

use WP_HTML_Tag_Processor;
use WP_Rig\WP_Rig\Component_Interface;

/**
 * More looks for WordPress's blocks, which the editor offers under Styles.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'block_styles';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'init', array( $this, 'action_register_block_styles' ) );
		add_filter( 'render_block_core/table', array( $this, 'filter_focusable_table' ) );
	}

	/**
	 * Registers the styles. The rules for each, `.is-style-NAME`, are in the sheet named after its block.
	 */
	public function action_register_block_styles(): void {
		$styles = array(
			'core/group'     => array( 'card' => __( 'Card', 'wp-rig' ) ),
			'core/list'      => array( 'ruled' => __( 'Ruled', 'wp-rig' ) ),
			'core/paragraph' => array( 'label' => __( 'Label', 'wp-rig' ) ),
		);

		foreach ( $styles as $block => $labels ) {
			foreach ( $labels as $name => $label ) {
				register_block_style( $block, compact( 'name', 'label' ) );
			}
		}
	}

	/**
	 * Lets the keyboard reach a table's frame, which scrolls when the table is wider than the text.
	 *
	 * @param mixed $html The block's HTML.
	 * @return mixed
	 */
	public function filter_focusable_table( $html ) {
		if ( ! is_string( $html ) ) {
			return $html;
		}

		$tags = new WP_HTML_Tag_Processor( $html );
		if ( $tags->next_tag( 'figure' ) ) {
			$tags->set_attribute( 'tabindex', '0' );
		}

		return $tags->get_updated_html();
	}
}
