<?php
/**
 * The Localization component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Localization;

use WP_Rig\WP_Rig\Component_Interface;

/**
 * Loads the theme's translations.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'localization';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'after_setup_theme', array( $this, 'action_load_textdomain' ), 1 );
	}

	/**
	 * Points WordPress at languages/, before other components ask for a string.
	 */
	public function action_load_textdomain(): void {
		load_theme_textdomain( 'wp-rig', get_template_directory() . '/languages' );
	}
}
