<?php
/**
 * The interface of a component that templates call.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

/**
 * A component that adds template tags to `wp_rig()`.
 */
interface Templating_Component_Interface {

	/**
	 * Lists the tags.
	 *
	 * @return array<string, callable|array{callable: callable}> By the name that templates use.
	 */
	public function template_tags(): array;
}
