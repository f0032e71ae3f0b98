<?php
/**
 * The Custom_Background component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Custom_Background;

use WP_Rig\WP_Rig\Component_Interface;
use WP_Rig\WP_Rig\Design;

/**
 * A background color or image of the owner's choice.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'custom_background';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'after_setup_theme', array( $this, 'action_add_background_support' ) );
	}

	/**
	 * Declares the support.
	 */
	public function action_add_background_support(): void {
		add_theme_support( 'custom-background', array( 'default-color' => ltrim( Design::colors()['paper'] ?? '', '#' ) ) );
	}
}
