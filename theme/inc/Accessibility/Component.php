<?php
/**
 * The Accessibility component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Accessibility;

use WP_Rig\WP_Rig\Component_Interface;

use function WP_Rig\WP_Rig\enqueue_script;
use function WP_Rig\WP_Rig\wp_rig;

/**
 * The skip link, and the buttons that open the primary menu by keyboard and by touch.
 *
 * Without the buttons or their script the menu stays unfolded, so every link can still be reached.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'accessibility';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'wp_body_open', array( $this, 'action_print_skip_link' ), 5 );
		add_action( 'wp_enqueue_scripts', array( $this, 'action_enqueue_navigation_script' ) );
		add_filter( 'wp_nav_menu', array( $this, 'filter_add_menu_toggle' ), 10, 2 );
		add_filter( 'walker_nav_menu_start_el', array( $this, 'filter_add_submenu_toggle' ), 10, 4 );
		add_filter( 'wp_script_attributes', array( $this, 'filter_script_attributes' ) );
	}

	/**
	 * Prints the first link of the page, which leads past the header.
	 */
	public function action_print_skip_link(): void {
		printf( '<a class="skip-link screen-reader-text" href="#primary">%s</a>', esc_html__( 'Skip to content', 'wp-rig' ) );
	}

	/**
	 * Enqueues the script behind the buttons.
	 */
	public function action_enqueue_navigation_script(): void {
		if ( $this->has_toggles() ) {
			enqueue_script( 'wp-rig-navigation', 'navigation' );
		}
	}

	/**
	 * Puts the button that unfolds the menu on a narrow screen before the menu.
	 *
	 * @param string $menu The menu's HTML.
	 * @param object $args The arguments of wp_nav_menu().
	 * @return string
	 */
	public function filter_add_menu_toggle( $menu, $args = null ) {
		if ( ! $this->is_primary( $args ) || ! $this->has_toggles() ) {
			return $menu;
		}

		return sprintf(
			'<button type="button" class="menu-toggle" aria-expanded="false">%s</button>%s',
			esc_html__( 'Menu', 'wp-rig' ),
			$menu
		);
	}

	/**
	 * Puts a button between a parent's link and its submenu, so that the link stays a link.
	 *
	 * @param string $link  The item's HTML. Other walkers apply this filter too, so the types are left open.
	 * @param object $item  The menu item.
	 * @param int    $depth Its depth, from 0.
	 * @param object $args  The arguments of wp_nav_menu().
	 * @return string
	 */
	public function filter_add_submenu_toggle( $link, $item = null, $depth = 0, $args = null ) {
		if ( ! $this->is_primary( $args ) || ! in_array( 'menu-item-has-children', (array) ( $item->classes ?? array() ), true ) ) {
			return $link;
		}

		$shows_children = empty( $args->depth ) || $depth + 1 < $args->depth;
		if ( ! $shows_children || ! $this->has_toggles() ) {
			return $link;
		}

		return sprintf(
			'%s<button type="button" class="sub-menu-toggle" aria-expanded="false" aria-label="%s"></button>',
			$link,
			/* translators: %s: title of a menu item. */
			esc_attr( sprintf( __( 'Submenu of %s', 'wp-rig' ), wp_strip_all_tags( $item->title ) ) )
		);
	}

	/**
	 * Removes the buttons if their script does not arrive, which leaves the menu unfolded.
	 *
	 * @param mixed $attributes The attributes of a script's tag.
	 * @return mixed
	 */
	public function filter_script_attributes( $attributes ) {
		if ( is_array( $attributes ) && 'wp-rig-navigation-js' === ( $attributes['id'] ?? '' ) ) {
			$attributes['onerror'] = 'document.querySelectorAll(".menu-toggle,.sub-menu-toggle").forEach(function(button){button.remove()})';
		}

		return $attributes;
	}

	/**
	 * Tells whether the page has a menu and may run a script, which an AMP page may not.
	 */
	protected function has_toggles(): bool {
		return wp_rig()->is_primary_nav_menu_active() && ! wp_rig()->is_amp();
	}

	/**
	 * Tells whether the menu being printed is the primary one.
	 *
	 * @param mixed $args The arguments of wp_nav_menu().
	 */
	protected function is_primary( $args ): bool {
		return 'primary' === ( $args->theme_location ?? '' );
	}
}
