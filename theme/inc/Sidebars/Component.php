<?php
/**
 * The Sidebars component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Sidebars;

use WP_Rig\WP_Rig\Component_Interface;
use WP_Rig\WP_Rig\Templating_Component_Interface;

/**
 * The widget area beside the content.
 */
class Component implements Component_Interface, Templating_Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'sidebars';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'widgets_init', array( $this, 'action_register_sidebars' ) );
		add_filter( 'body_class', array( $this, 'filter_body_class' ) );
	}

	/**
	 * Lists the template tags.
	 */
	public function template_tags(): array {
		return array(
			'is_primary_sidebar_active' => array( $this, 'is_primary_sidebar_active' ),
			'display_primary_sidebar'   => array( $this, 'display_primary_sidebar' ),
		);
	}

	/**
	 * Registers the widget area.
	 */
	public function action_register_sidebars(): void {
		register_sidebar(
			array(
				'id'            => 'sidebar-1',
				'name'          => __( 'Sidebar', 'wp-rig' ),
				'description'   => __( 'Beside the content, or after it on a narrow screen and where it has wide blocks.', 'wp-rig' ),
				'before_widget' => '<div id="%1$s" class="widget %2$s">',
				'after_widget'  => '</div>',
				'before_title'  => '<h2 class="widget-title">',
				'after_title'   => '</h2>',
			)
		);
	}

	/**
	 * Marks a page that will have a sidebar, so that its column is there before its sheet has loaded.
	 *
	 * @param mixed $classes The body's classes.
	 * @return string[]
	 */
	public function filter_body_class( $classes ): array {
		return array_merge( (array) $classes, $this->is_primary_sidebar_active() ? array( 'has-sidebar' ) : array() );
	}

	/**
	 * Tells whether this page shows the sidebar: it has widgets, and the template has room for it.
	 */
	public function is_primary_sidebar_active(): bool {
		$is_single_column = is_404()
			|| ( is_front_page() && ! is_home() )
			|| is_page_template( array( 'page-templates/single-column.php', 'page-templates/no-title.php' ) );

		return ! $is_single_column && is_active_sidebar( 'sidebar-1' );
	}

	/**
	 * Prints the widgets.
	 */
	public function display_primary_sidebar(): void {
		dynamic_sidebar( 'sidebar-1' );
	}
}
