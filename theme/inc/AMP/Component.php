<?php
/**
 * The AMP component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\AMP;

use WP_Rig\WP_Rig\Component_Interface;
use WP_Rig\WP_Rig\Templating_Component_Interface;

/**
 * Lets the AMP plugin serve the theme's own templates. It does nothing without the plugin.
 */
class Component implements Component_Interface, Templating_Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'amp';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'after_setup_theme', array( $this, 'action_add_amp_support' ) );
	}

	/**
	 * Lists the template tags.
	 */
	public function template_tags(): array {
		return array( 'is_amp' => array( $this, 'is_amp' ) );
	}

	/**
	 * Declares that the templates work both with and without AMP.
	 */
	public function action_add_amp_support(): void {
		if ( function_exists( 'amp_is_request' ) ) {
			add_theme_support( 'amp', array( 'paired' => true ) );
		}
	}

	/**
	 * Tells whether this response is an AMP page, which may have no scripts of the theme's.
	 */
	public function is_amp(): bool {
		return function_exists( 'amp_is_request' ) && amp_is_request();
	}
}
