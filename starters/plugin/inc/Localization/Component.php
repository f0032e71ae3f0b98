<?php
/**
 * The Localization component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Localization;

use WP_Rig\WP_Rig\Component_Interface;
use const WP_Rig\WP_Rig\MAIN_FILE;

/**
 * Loads the plugin's translations.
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
		add_action( 'init', array( $this, 'action_load_textdomain' ), 1 );
	}

	/**
	 * Points WordPress at languages/. From 6.8 on, it would also find that by the header.
	 */
	public function action_load_textdomain(): void {
		load_plugin_textdomain( 'wp-rig', false, dirname( plugin_basename( MAIN_FILE ) ) . '/languages' );
	}
}
