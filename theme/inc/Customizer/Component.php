<?php
/**
 * The Customizer component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Customizer;

use WP_Customize_Manager;
use WP_Rig\WP_Rig\Component_Interface;

use function WP_Rig\WP_Rig\enqueue_script;

/**
 * The Customizer's live preview, and the `theme_options` section for other components' controls.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'customizer';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'customize_register', array( $this, 'action_register_theme_options' ) );
		add_action( 'customize_register', array( $this, 'action_preview_without_reloading' ) );
		add_action( 'customize_preview_init', array( $this, 'action_enqueue_preview_script' ) );
		add_action( 'after_setup_theme', array( $this, 'action_add_widget_refresh_support' ) );
	}

	/**
	 * Adds the section, which WordPress shows once it has a control.
	 *
	 * @param WP_Customize_Manager $wp_customize The Customizer.
	 */
	public function action_register_theme_options( WP_Customize_Manager $wp_customize ): void {
		$wp_customize->add_section(
			'theme_options',
			array(
				'title'    => __( 'Theme Options', 'wp-rig' ),
				'priority' => 130,
			)
		);
	}

	/**
	 * Hands the header's settings to the preview script. The partials then bring the text as WordPress filters it.
	 *
	 * @param WP_Customize_Manager $wp_customize The Customizer.
	 */
	public function action_preview_without_reloading( WP_Customize_Manager $wp_customize ): void {
		foreach ( array( 'blogname', 'blogdescription', 'header_textcolor' ) as $id ) {
			$setting = $wp_customize->get_setting( $id );
			if ( $setting ) {
				$setting->transport = 'postMessage';
			}
		}

		$wp_customize->selective_refresh->add_partial(
			'blogname',
			array(
				'selector'        => '.site-title a',
				'render_callback' => static fn (): string => get_bloginfo( 'name', 'display' ),
			)
		);
		$wp_customize->selective_refresh->add_partial(
			'blogdescription',
			array(
				'selector'        => '.site-description',
				'render_callback' => static fn (): string => get_bloginfo( 'description', 'display' ),
			)
		);
	}

	/**
	 * Enqueues the preview script.
	 */
	public function action_enqueue_preview_script(): void {
		enqueue_script( 'wp-rig-customizer', 'customizer', array( 'customize-preview' ) );
	}

	/**
	 * Lets a changed widget be redrawn alone.
	 */
	public function action_add_widget_refresh_support(): void {
		add_theme_support( 'customize-selective-refresh-widgets' );
	}
}
