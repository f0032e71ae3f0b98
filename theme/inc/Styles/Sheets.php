<?php
/**
 * The Sheets class.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Styles;

use function WP_Rig\WP_Rig\wp_rig;

/**
 * The theme's stylesheets.
 */
class Sheets {

	/**
	 * Lists them by handle. Stylesheet::__construct() describes the keys.
	 */
	public static function all(): array {
		return array(
			'wp-rig-global'     => array(
				'file'   => 'global.min.css',
				'global' => true,
			),
			'wp-rig-content'    => array(
				'file'             => 'content.min.css',
				'preload_callback' => static fn (): bool => $GLOBALS['wp_query']->post_count > 0,
			),
			'wp-rig-comments'   => array(
				'file'             => 'comments.min.css',
				'preload_callback' => static fn (): bool => is_singular() && ! post_password_required() && ( comments_open() || get_comments_number() ),
			),
			'wp-rig-sidebar'    => array(
				'file'             => 'sidebar.min.css',
				'preload_callback' => static fn (): bool => wp_rig()->is_primary_sidebar_active(),
			),
			'wp-rig-widgets'    => array(
				'file'             => 'widgets.min.css',
				'preload_callback' => static fn (): bool => wp_rig()->is_primary_sidebar_active(),
			),
			'wp-rig-front-page' => array(
				'file'             => 'front-page.min.css',
				'preload_callback' => static fn (): bool => is_page_template( 'page-templates/no-title.php' ) || ( is_front_page() && ! is_home() && ! is_page_template() ),
			),
		);
	}
}
