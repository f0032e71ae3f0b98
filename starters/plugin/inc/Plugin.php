<?php
/**
 * The Plugin class.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

/**
 * Holds the components and starts them.
 */
class Plugin {

	/**
	 * Adds the hooks of every component.
	 */
	public function initialize(): void {
		foreach ( $this->get_default_components() as $component ) {
			$component->initialize();
		}

		register_activation_hook( MAIN_FILE, array( $this, 'action_renew_permalinks' ) );
		register_deactivation_hook( MAIN_FILE, array( $this, 'action_renew_permalinks' ) );
	}

	/**
	 * Has the next request work out the permalinks afresh, with or without the plugin's post types.
	 */
	public function action_renew_permalinks(): void {
		delete_option( 'rewrite_rules' );
	}

	/**
	 * Lists the plugin's features. `gulp component` adds to this list.
	 *
	 * @return Component_Interface[]
	 */
	protected function get_default_components(): array {
		return array(
			new Localization\Component(),
		);
	}
}
