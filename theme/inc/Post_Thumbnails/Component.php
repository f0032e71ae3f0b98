<?php
/**
 * The Post_Thumbnails component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Post_Thumbnails;

use WP_Rig\WP_Rig\Component_Interface;
use WP_Rig\WP_Rig\Design;

/**
 * Featured images.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'post_thumbnails';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'after_setup_theme', array( $this, 'action_add_thumbnail_support' ) );
	}

	/**
	 * Declares the support, at twice the width of the text and uncropped.
	 */
	public function action_add_thumbnail_support(): void {
		add_theme_support( 'post-thumbnails' );
		set_post_thumbnail_size( 2 * Design::content_width() );
	}
}
