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
 * Makes the block editor look like the site, and offer its colors and sizes.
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
	}

	/**
	 * Declares the editor's styles and choices.
	 */
	public function action_add_editor_support(): void {
		add_theme_support( 'align-wide' );
		add_theme_support( 'editor-color-palette', $this->get_palette() );
		add_theme_support( 'editor-font-sizes', $this->get_font_sizes() );
		add_theme_support( 'editor-styles' );
		add_editor_style( Stylesheet::locate( 'editor/editor-styles.min.css' ) );
	}

	/**
	 * Lists the colors. Each has a property in _custom-properties.css and two classes in _palette.css.
	 */
	protected function get_palette(): array {
		return array(
			array(
				'slug'  => 'ink',
				'name'  => __( 'Ink', 'wp-rig' ),
				'color' => '#14283c',
			),
			array(
				'slug'  => 'slate',
				'name'  => __( 'Slate', 'wp-rig' ),
				'color' => '#52606d',
			),
			array(
				'slug'  => 'accent',
				'name'  => __( 'Accent', 'wp-rig' ),
				'color' => '#b0351c',
			),
			array(
				'slug'  => 'sand',
				'name'  => __( 'Sand', 'wp-rig' ),
				'color' => '#f1eadc',
			),
			array(
				'slug'  => 'paper',
				'name'  => __( 'Paper', 'wp-rig' ),
				'color' => '#fcfaf5',
			),
		);
	}

	/**
	 * Lists the font sizes. Their slugs are WordPress's own, so it supplies the classes.
	 */
	protected function get_font_sizes(): array {
		return array(
			array(
				'slug' => 'small',
				'name' => __( 'Small', 'wp-rig' ),
				'size' => '1rem',
			),
			array(
				'slug' => 'medium',
				'name' => __( 'Medium', 'wp-rig' ),
				'size' => '1.3125rem',
			),
			array(
				'slug' => 'large',
				'name' => __( 'Large', 'wp-rig' ),
				'size' => '1.75rem',
			),
			array(
				'slug' => 'x-large',
				'name' => __( 'Extra large', 'wp-rig' ),
				'size' => '2.5rem',
			),
		);
	}
}
