<?php
/**
 * The Accessibility component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Accessibility;

use WP_HTML_Tag_Processor;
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
		add_filter( 'render_block_core/table', array( $this, 'filter_focusable_table' ) );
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
	public function filter_add_menu_toggle( $menu, $args ) {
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
	public function filter_add_submenu_toggle( $link, $item, $depth, $args ) {
		if ( ! $this->is_primary( $args ) || ! in_array( 'menu-item-has-children', (array) $item->classes, true ) ) {
			return $link;
		}

		$shows_children = 0 === (int) $args->depth || $depth + 1 < $args->depth;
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
	 * Lets the keyboard reach a table's frame, which scrolls when the table is wider than the text.
	 *
	 * @param string|null $html The block's HTML.
	 */
	public function filter_focusable_table( $html ): string {
		$tags = new WP_HTML_Tag_Processor( (string) $html );
		if ( $tags->next_tag( 'figure' ) ) {
			$tags->set_attribute( 'tabindex', '0' );
		}

		return $tags->get_updated_html();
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
