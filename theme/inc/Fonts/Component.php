<?php
/**
 * The Fonts component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Fonts;

use WP_Rig\WP_Rig\Component_Interface;

/**
 * Gets the faces of _fonts.css to the page in time, and loads any from Google.
 */
class Component implements Component_Interface {

	/**
	 * Where the build puts the files that every page uses.
	 */
	private const PRELOADED = array(
		'assets/css/packages/fontsource/crimson-pro/files/crimson-pro-latin-400-normal.woff2',
		'assets/css/packages/fontsource/crimson-pro/files/crimson-pro-latin-400-italic.woff2',
		'assets/css/packages/fontsource/crimson-pro/files/crimson-pro-latin-600-normal.woff2',
	);

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'fonts';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_filter( 'wp_preload_resources', array( $this, 'filter_preload_fonts' ) );
		add_filter( 'block_editor_settings_all', array( $this, 'filter_editor_settings' ) );
		add_action( 'enqueue_block_assets', array( $this, 'action_enqueue_google_fonts' ) );
		add_filter( 'wp_resource_hints', array( $this, 'filter_preconnect_google_fonts' ), 10, 2 );
	}

	/**
	 * Starts the download of the faces for text, italics and headings, since one that comes late is not used on that page.
	 *
	 * @param mixed $resources The attributes of each preload link.
	 */
	public function filter_preload_fonts( $resources ): array {
		$resources = is_array( $resources ) ? $resources : array();
		$family    = wp_get_global_styles( array( 'typography', 'fontFamily' ) );
		if ( ! is_string( $family ) || ! preg_match( '/\btext\)?$/', $family ) ) {
			return $resources; // A style variation or the owner has chosen another font.
		}

		foreach ( self::PRELOADED as $path ) {
			if ( is_file( get_theme_file_path( $path ) ) ) {
				$resources[] = array(
					'href'        => get_theme_file_uri( $path ),
					'as'          => 'font',
					'type'        => 'font/woff2',
					'crossorigin' => 'anonymous',
				);
			}
		}

		return $resources;
	}

	/**
	 * Lets the editor, which preloads nothing and stays open for hours, use a face however late it comes.
	 *
	 * @param mixed $settings The editor's settings.
	 * @return mixed
	 */
	public function filter_editor_settings( $settings ) {
		foreach ( (array) ( $settings['styles'] ?? array() ) as $index => $style ) {
			if ( isset( $style['css'] ) ) {
				$settings['styles'][ $index ]['css'] = preg_replace( '/font-display:\s*optional/', 'font-display:swap', $style['css'] );
			}
		}

		return $settings;
	}

	/**
	 * Enqueues the Google Fonts, if there are any, for the site and the editor.
	 */
	public function action_enqueue_google_fonts(): void {
		$families = array();
		foreach ( $this->get_google_fonts() as $family => $variants ) {
			$families[] = $variants ? $family . ':' . implode( ',', (array) $variants ) : $family;
		}

		if ( $families ) {
			$url = 'https://fonts.googleapis.com/css?display=swap&family=' . rawurlencode( implode( '|', $families ) );
			wp_enqueue_style( 'wp-rig-fonts', $url, array(), null ); // phpcs:ignore WordPress.WP.EnqueuedResourceParameters.MissingVersion -- Google versions its own files.
		}
	}

	/**
	 * Opens the connection to Google's font files early.
	 *
	 * @param mixed $urls     The hints of one kind.
	 * @param mixed $relation The kind.
	 * @return mixed
	 */
	public function filter_preconnect_google_fonts( $urls, $relation = '' ) {
		if ( is_array( $urls ) && 'preconnect' === $relation && wp_style_is( 'wp-rig-fonts' ) ) {
			$urls[] = array(
				'href'        => 'https://fonts.gstatic.com',
				'crossorigin' => 'anonymous',
			);
		}

		return $urls;
	}

	/**
	 * Lists the fonts to load from Google. There are none, because the theme hosts its own.
	 */
	protected function get_google_fonts(): array {
		/**
		 * Filters the fonts to load from Google.
		 *
		 * @param array $fonts Variants by family, as in `array( 'Lora' => array( '400', '400i' ) )`.
		 */
		return (array) apply_filters( 'wp_rig_google_fonts', array() );
	}
}
