<?php
/**
 * The Color_Scheme component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Color_Scheme;

use WP_Customize_Manager;
use WP_Customize_Media_Control;
use WP_Rig\WP_Rig\Component_Interface;
use WP_Rig\WP_Rig\Design;

/**
 * The dark scheme with its logo, and colors that stay readable on the owner's background.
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
		add_action( 'customize_register', array( $this, 'action_register_dark_logo' ) );
		add_filter( 'get_custom_logo', array( $this, 'filter_logo' ) );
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
	 * Adds a second logo to the Customizer, below the first.
	 *
	 * @param WP_Customize_Manager $wp_customize The Customizer.
	 */
	public function action_register_dark_logo( WP_Customize_Manager $wp_customize ): void {
		$wp_customize->add_setting( 'dark_logo', array( 'sanitize_callback' => 'absint' ) );
		$wp_customize->add_control(
			new WP_Customize_Media_Control(
				$wp_customize,
				'dark_logo',
				array(
					'section'     => 'title_tagline',
					'priority'    => 9,
					'mime_type'   => 'image',
					'label'       => __( 'Logo for the dark scheme', 'wp-rig' ),
					'description' => __( 'It takes the place of the logo above. Without it, a dark logo is shown on a light plate.', 'wp-rig' ),
				)
			)
		);
	}

	/**
	 * Offers the browser the second logo, for wherever the scheme is dark.
	 *
	 * @param mixed $html The logo's HTML.
	 * @return mixed
	 */
	public function filter_logo( $html ) {
		$id    = get_theme_mod( 'dark_logo' );
		$logo  = $id ? wp_get_attachment_image_src( $id, 'full' ) : false;
		$media = $this->get_dark_media();
		if ( ! is_string( $html ) || ! $logo || ! $media ) {
			return $html;
		}

		$size   = $logo[1] > 1 ? image_hwstring( $logo[1], $logo[2] ) : '';
		$source = sprintf( '<source media="%s" srcset="%s" %s>', esc_attr( $media ), esc_url( $logo[0] ), $size );

		return preg_replace_callback( '/<img\b[^>]*>/', static fn ( array $img ): string => "<picture>{$source}{$img[0]}</picture>", $html, 1 );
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
	 * Gives the background color that the owner chose, unless it is the theme's own.
	 */
	protected function get_own_background(): string {
		$color = (string) sanitize_hex_color( '#' . get_background_color() );

		return 0 === strcasecmp( $color, Design::colors()['paper'] ?? '' ) ? '' : $color;
	}

	/**
	 * Gives the media query under which the scheme is dark, or '' if it never is. Paper is always printed in the light one.
	 */
	protected function get_dark_media(): string {
		$background = $this->get_own_background();
		$scheme     = get_theme_mod( 'color_scheme', 'auto' );

		if ( $background ? Palette::is_dark( $background ) : 'dark' === $scheme ) {
			return 'screen';
		}

		return ! $background && 'auto' === $scheme && ! get_background_image() ? 'screen and (prefers-color-scheme:dark)' : '';
	}

	/**
	 * Gives the rules that replace the palette.
	 *
	 * @param string $root Selects the page.
	 */
	protected function get_css( string $root ): string {
		$light      = new Palette( Design::colors() );
		$background = $this->get_own_background();
		$media      = $this->get_dark_media();
		$palette    = $media ? new Palette( Design::dark_colors() + Design::colors() ) : $light;

		if ( $background ) {
			$palette = $palette->on( $background );
			$media   = 'screen';
		} elseif ( ! $media ) {
			return '';
		}

		// The owner picked the title's color, a cover's overlay and any other background with the light palette in view.
		$title   = 'screen' === $media ? '' : '.site-branding{--header-text-color:initial}';
		$islands = ".wp-block-cover,.has-background:not({$light->backgrounds()}){{$light->presets()}}"
			. ':where(.has-background:not(.has-text-color *)){color:var(--color-ink)}';

		return "@media {$media}{{$root}{{$palette->presets()}}{$islands}{$title}}";
	}
}
