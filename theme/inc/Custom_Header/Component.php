<?php
/**
 * The Custom_Header component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Custom_Header;

use WP_Rig\WP_Rig\Component_Interface;
use WP_Rig\WP_Rig\Design;

/**
 * A picture above the header, and the color of the site's title.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'custom_header';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'after_setup_theme', array( $this, 'action_add_header_support' ) );
		add_filter( 'body_class', array( $this, 'filter_body_class' ) );
	}

	/**
	 * Declares the support.
	 */
	public function action_add_header_support(): void {
		add_theme_support(
			'custom-header',
			array(
				'default-text-color' => ltrim( Design::colors()['ink'] ?? '', '#' ),
				'width'              => 2000,
				'height'             => 400,
				'flex-height'        => true,
				'flex-width'         => true,
				'wp-head-callback'   => array( $this, 'action_print_text_color' ),
			)
		);
	}

	/**
	 * Prints the chosen color, unless it is the default.
	 */
	public function action_print_text_color(): void {
		$color = sanitize_hex_color_no_hash( get_header_textcolor() );

		if ( $color && get_theme_support( 'custom-header', 'default-text-color' ) !== $color ) {
			printf( '<style>:root{--header-text-color:#%s}</style>' . "\n", esc_attr( $color ) );
		}
	}

	/**
	 * Marks a site whose title and tagline are for screen readers only.
	 *
	 * @param mixed $classes The body's classes.
	 * @return string[]
	 */
	public function filter_body_class( $classes ): array {
		return array_merge( (array) $classes, display_header_text() ? array() : array( 'has-hidden-header-text' ) );
	}
}
