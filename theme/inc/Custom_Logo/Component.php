<?php
/**
 * The Custom_Logo component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Custom_Logo;

use WP_Rig\WP_Rig\Component_Interface;

/**
 * A logo beside the site's title.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'custom_logo';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'after_setup_theme', array( $this, 'action_add_logo_support' ) );
	}

	/**
	 * Declares the support, at twice the height shown, for dense screens.
	 */
	public function action_add_logo_support(): void {
		add_theme_support(
			'custom-logo',
			array(
				'width'       => 112,
				'height'      => 112,
				'flex-width'  => true,
				'flex-height' => true,
			)
		);
	}
}
