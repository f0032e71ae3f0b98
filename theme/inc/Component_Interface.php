<?php
/**
 * The interface of every component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

/**
 * One feature of the theme.
 */
interface Component_Interface {

	/**
	 * Names the component, uniquely within the theme.
	 */
	public function get_slug(): string;

	/**
	 * Adds the component's hooks. It has no return type here, so a component may declare `void` or nothing.
	 *
	 * @return void
	 */
	public function initialize();
}
