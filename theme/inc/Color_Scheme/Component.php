<?php
/**
 * The Color_Scheme component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Color_Scheme;

use WP_Customize_Manager;
use WP_Rig\WP_Rig\Component_Interface;
use WP_Rig\WP_Rig\Design;

/**
 * The dark scheme, and colors that stay readable on the owner's background.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'color_scheme';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'customize_register', array( $this, 'action_register_setting' ), 20 );
		add_action( 'wp_enqueue_scripts', array( $this, 'action_add_styles' ), 11 );
		add_filter( 'block_editor_settings_all', array( $this, 'filter_editor_settings' ) );
	}

	/**
	 * Adds the choice to the Customizer's colors.
	 *
	 * @param WP_Customize_Manager $wp_customize The Customizer.
	 */
	public function action_register_setting( WP_Customize_Manager $wp_customize ): void {
		$choices = array(
			'auto'  => __( 'As the visitor prefers', 'wp-rig' ),
			'light' => __( 'Light', 'wp-rig' ),
			'dark'  => __( 'Dark', 'wp-rig' ),
		);

		$wp_customize->add_setting(
			'color_scheme',
			array(
				'default'           => 'auto',
				'sanitize_callback' => static fn ( $scheme ) => in_array( $scheme, array_keys( $choices ), true ) ? $scheme : 'auto',
			)
		);
		$wp_customize->add_control(
			'color_scheme',
			array(
				'section'     => 'colors',
				'type'        => 'radio',
				'label'       => __( 'Color scheme', 'wp-rig' ),
				'description' => __( 'With a background color of your own, the scheme is the one that suits it.', 'wp-rig' ),
				'choices'     => $choices,
			)
		);

		// The other colors depend on the background, so its preview has to come from the server.
		$background = $wp_customize->get_setting( 'background_color' );
		if ( $background ) {
			$background->transport = 'refresh';
		}
	}

	/**
	 * Adds the colors to the site. The selectors outrank those of WordPress, wherever it prints its own.
	 */
	public function action_add_styles(): void {
		wp_add_inline_style( 'wp-rig-global', $this->get_css( 'html:root,html body' ) );
	}

	/**
	 * Adds the colors to the editor's canvas.
	 *
	 * @param mixed $settings The editor's settings.
	 * @return mixed
	 */
	public function filter_editor_settings( $settings ) {
		if ( is_array( $settings ) ) {
			$settings['styles'][] = array( 'css' => $this->get_css( ':root,body' ) );
		}

		return $settings;
	}

	/**
	 * Gives the rules that replace the palette. Paper is always printed in the light one.
	 *
	 * @param string $root Selects the page.
	 */
	protected function get_css( string $root ): string {
		$light      = new Palette( Design::colors() );
		$dark       = new Palette( Design::dark_colors() + Design::colors() );
		$background = sanitize_hex_color( '#' . get_background_color() );
		$scheme     = get_theme_mod( 'color_scheme', 'auto' );
		$media      = 'screen';

		if ( $background && 0 !== strcasecmp( $background, Design::colors()['paper'] ?? '' ) ) {
			$palette = ( Palette::is_dark( $background ) ? $dark : $light )->on( $background );
		} elseif ( 'dark' === $scheme ) {
			$palette = $dark;
		} elseif ( 'auto' === $scheme && ! get_background_image() ) {
			$palette = $dark;
			$media  .= ' and (prefers-color-scheme:dark)';
		} else {
			return '';
		}

		// The owner picked the title's color, a cover's overlay and any other background with the light palette in view.
		$title   = 'screen' === $media ? '' : '.site-branding{--header-text-color:initial}';
		$islands = ".wp-block-cover,.has-background:not({$light->backgrounds()}){{$light->presets()}}"
			. ':where(.has-background:not(.has-text-color *)){color:var(--color-ink)}';

		return "@media {$media}{{$root}{{$palette->presets()}}{$islands}{$title}}";
	}
}
