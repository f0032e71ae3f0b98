<?php
/**
 * The Lazyload component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Lazyload;

use WP_Customize_Manager;
use WP_Rig\WP_Rig\Component_Interface;

/**
 * Lets the site's owner turn off the native lazy loading that WordPress gives to images and frames.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'lazyload';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'customize_register', array( $this, 'action_register_setting' ) );
		add_filter( 'wp_lazy_loading_enabled', array( $this, 'filter_lazy_loading_enabled' ) );
	}

	/**
	 * Adds the choice to the theme's options.
	 *
	 * @param WP_Customize_Manager $wp_customize The Customizer.
	 */
	public function action_register_setting( WP_Customize_Manager $wp_customize ): void {
		$wp_customize->add_setting(
			'lazy_load_media',
			array(
				'default'           => true,
				'sanitize_callback' => 'wp_validate_boolean',
			)
		);
		$wp_customize->add_control(
			'lazy_load_media',
			array(
				'section'     => 'theme_options',
				'type'        => 'checkbox',
				'label'       => __( 'Load images as they come into view', 'wp-rig' ),
				'description' => __( 'Pages open sooner, and visitors download only what they scroll to.', 'wp-rig' ),
			)
		);
	}

	/**
	 * Applies the choice.
	 *
	 * @param bool $enabled Whether WordPress would add `loading="lazy"`.
	 */
	public function filter_lazy_loading_enabled( $enabled ): bool {
		return $enabled && get_theme_mod( 'lazy_load_media', true );
	}
}
