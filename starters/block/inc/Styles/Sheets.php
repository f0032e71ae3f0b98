<?php
/**
 * The Sheets class.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Styles;

/**
 * The theme's stylesheets, apart from those of single blocks.
 */
class Sheets {

	/**
	 * Lists them by handle. Stylesheet::__construct() describes the keys.
	 */
	public static function all(): array {
		return array(
			'wp-rig-global' => array(
				'file'   => 'global.min.css',
				'global' => true,
			),
		);
	}
}
