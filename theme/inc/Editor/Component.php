<?php
/**
 * The Editor component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Editor;

use WP_Rig\WP_Rig\Component_Interface;
use WP_Rig\WP_Rig\Styles\Stylesheet;

/**
 * Makes the block editor look like the site. Its colors and sizes come from theme.json.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'editor';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'after_setup_theme', array( $this, 'action_add_editor_support' ) );
		add_action( 'init', array( $this, 'action_register_pattern_category' ) );
	}

	/**
	 * Declares the editor's styles.
	 */
	public function action_add_editor_support(): void {
		add_theme_support( 'editor-styles' );
		add_editor_style( Stylesheet::locate( 'editor/editor-styles.min.css' ) );
	}

	/**
	 * Gives the files in patterns/ places of their own in the inserter.
	 */
	public function action_register_pattern_category(): void {
		register_block_pattern_category( 'wp-rig-sections', array( 'label' => __( 'Page sections', 'wp-rig' ) ) );
		register_block_pattern_category( 'wp-rig-pages', array( 'label' => __( 'Whole pages', 'wp-rig' ) ) );
	}
}
