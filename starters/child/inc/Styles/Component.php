<?php
/**
 * The Styles component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Styles;

use WP_Rig\WP_Rig\Component_Interface;

/**
 * Loads the theme's sheet after those of its parent.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'styles';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'wp_enqueue_scripts', array( $this, 'action_enqueue_styles' ), PHP_INT_MAX );
		add_action( 'after_setup_theme', array( $this, 'action_add_editor_style' ), PHP_INT_MAX );
	}

	/**
	 * Enqueues the sheet, last.
	 */
	public function action_enqueue_styles(): void {
		$this->restore_parent_sheet();

		$file    = get_theme_file_path( $this->get_path() );
		$version = WP_DEBUG && is_file( $file ) ? (string) filemtime( $file ) : wp_get_theme()->get( 'Version' );
		wp_enqueue_style( 'wp-rig-child', get_theme_file_uri( $this->get_path() ), array(), $version );
	}

	/**
	 * Gives the editor the sheet too.
	 */
	public function action_add_editor_style(): void {
		add_editor_style( 'assets/css/child.min.css' );
	}

	/**
	 * Gives the sheet's path in the theme: in a right-to-left locale its twin's, if the build made one.
	 */
	private function get_path(): string {
		$twin = 'assets/css/child-rtl.min.css';

		return is_rtl() && is_file( get_theme_file_path( $twin ) ) ? $twin : 'assets/css/child.min.css';
	}

	/**
	 * Many a parent asks for the active theme's style.css, which here holds only a header. It gets its own back.
	 */
	private function restore_parent_sheet(): void {
		$own     = get_template_directory_uri() . '/style.css';
		$sources = wp_list_pluck( wp_styles()->registered, 'src' );
		$handle  = array_search( get_stylesheet_uri(), $sources, true );

		if ( $handle && ! in_array( $own, $sources, true ) ) {
			wp_styles()->registered[ $handle ]->src = $own;
			wp_styles()->registered[ $handle ]->ver = wp_get_theme( get_template() )->get( 'Version' );
		}
	}
}
