<?php
/**
 * The Nav_Menus component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Nav_Menus;

use WP_Rig\WP_Rig\Component_Interface;
use WP_Rig\WP_Rig\Templating_Component_Interface;

/**
 * The primary menu and the footer's.
 */
class Component implements Component_Interface, Templating_Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'nav_menus';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'after_setup_theme', array( $this, 'action_register_nav_menus' ) );
	}

	/**
	 * Lists the template tags.
	 */
	public function template_tags(): array {
		return array(
			'is_primary_nav_menu_active' => array( $this, 'is_primary_nav_menu_active' ),
			'display_primary_nav_menu'   => array( $this, 'display_primary_nav_menu' ),
		);
	}

	/**
	 * Registers the menus' locations.
	 */
	public function action_register_nav_menus(): void {
		register_nav_menus(
			array(
				'primary' => __( 'Primary', 'wp-rig' ),
				'footer'  => __( 'Footer', 'wp-rig' ),
			)
		);
	}

	/**
	 * Tells whether a menu is assigned to the primary location.
	 */
	public function is_primary_nav_menu_active(): bool {
		return has_nav_menu( 'primary' );
	}

	/**
	 * Prints the primary menu, or the first pages where none is assigned.
	 *
	 * @param array $args Arguments for wp_nav_menu().
	 */
	public function display_primary_nav_menu( array $args = array() ): void {
		wp_nav_menu(
			array( 'theme_location' => 'primary' ) + $args + array(
				'container'   => '',
				'fallback_cb' => array( $this, 'display_pages' ),
			)
		);
	}

	/**
	 * Prints links to the first top-level pages, as many as fit a header.
	 */
	public function display_pages(): void {
		$pages = get_pages(
			array(
				'parent'      => 0,
				'number'      => 5,
				'sort_column' => 'menu_order,post_title',
			)
		);

		if ( $pages ) {
			echo '<ul class="page-menu">';
			wp_list_pages(
				array(
					'include'  => wp_list_pluck( $pages, 'ID' ),
					'title_li' => '',
				)
			);
			echo '</ul>';
		}
	}
}
