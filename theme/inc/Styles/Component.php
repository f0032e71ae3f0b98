<?php
/**
 * The Styles component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Styles;

use WP_Rig\WP_Rig\Component_Interface;
use WP_Rig\WP_Rig\Templating_Component_Interface;

use function WP_Rig\WP_Rig\wp_rig;

/**
 * Loads each stylesheet on the pages that show its module, and no others.
 */
class Component implements Component_Interface, Templating_Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'styles';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'wp_enqueue_scripts', array( $this, 'action_register_styles' ) );
		add_action( 'enqueue_block_assets', array( $this, 'action_enqueue_google_fonts' ) );
		add_filter( 'wp_preload_resources', array( $this, 'filter_preload_styles' ) );
		add_filter( 'wp_resource_hints', array( $this, 'filter_preconnect_google_fonts' ), 10, 2 );
	}

	/**
	 * Lists the template tags.
	 */
	public function template_tags(): array {
		return array( 'print_styles' => array( $this, 'print_styles' ) );
	}

	/**
	 * Registers every sheet, and enqueues those that belong in the head.
	 */
	public function action_register_styles(): void {
		$is_progressive = $this->is_preloading_enabled();

		foreach ( $this->get_stylesheets() as $handle => $sheet ) {
			$sheet->register( $handle );

			if ( $sheet->is_global() || ( ! $is_progressive && $sheet->is_expected() ) ) {
				wp_enqueue_style( $handle );
			}
		}
	}

	/**
	 * Starts the download of the sheets that the body is going to print.
	 *
	 * @param array[] $resources The attributes of each preload link.
	 * @return array[]
	 */
	public function filter_preload_styles( array $resources ): array {
		foreach ( $this->get_stylesheets() as $handle => $sheet ) {
			$style = wp_styles()->query( $handle );

			if ( $style && ! wp_style_is( $handle ) && $sheet->is_expected() ) {
				$resources[] = array(
					// The very address of the later link, plugins' filters included, or the sheet is fetched twice.
					'href'  => wp_styles()->_css_href( $style->src, $style->ver, $handle ),
					'as'    => 'style',
					'media' => $style->args,
				);
			}
		}

		return $resources;
	}

	/**
	 * Prints the links of sheets where a template needs them. One that the page has already is not printed again.
	 *
	 * @param string ...$handles Handles from get_css_files().
	 */
	public function print_styles( string ...$handles ): void {
		// Given no handle, WordPress would print its whole queue.
		if ( $handles ) {
			wp_print_styles( $handles );
		}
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
	 * @param array  $urls     The hints of one kind.
	 * @param string $relation The kind.
	 */
	public function filter_preconnect_google_fonts( array $urls, string $relation ): array {
		if ( 'preconnect' === $relation && wp_style_is( 'wp-rig-fonts' ) ) {
			$urls[] = array(
				'href'        => 'https://fonts.gstatic.com',
				'crossorigin' => 'anonymous',
			);
		}

		return $urls;
	}

	/**
	 * Lists the sheets by handle. Stylesheet::__construct() describes the keys.
	 */
	protected function get_css_files(): array {
		$css_files = array(
			'wp-rig-global'     => array(
				'file'   => 'global.min.css',
				'global' => true,
			),
			'wp-rig-content'    => array(
				'file'             => 'content.min.css',
				'preload_callback' => static fn (): bool => $GLOBALS['wp_query']->post_count > 0,
			),
			'wp-rig-comments'   => array(
				'file'             => 'comments.min.css',
				'preload_callback' => static fn (): bool => is_singular() && ! post_password_required() && ( comments_open() || get_comments_number() ),
			),
			'wp-rig-sidebar'    => array(
				'file'             => 'sidebar.min.css',
				'preload_callback' => static fn (): bool => wp_rig()->is_primary_sidebar_active(),
			),
			'wp-rig-widgets'    => array(
				'file'             => 'widgets.min.css',
				'preload_callback' => static fn (): bool => wp_rig()->is_primary_sidebar_active(),
			),
			'wp-rig-front-page' => array(
				'file'             => 'front-page.min.css',
				'preload_callback' => static fn (): bool => is_front_page() && ! is_home() && ! is_page_template(),
			),
		);

		/**
		 * Filters the theme's stylesheets.
		 *
		 * @param array $css_files By handle: a file's name, or an array of `file`, `global`, `media` and `preload_callback`.
		 */
		return (array) apply_filters( 'wp_rig_css_files', $css_files );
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

	/**
	 * Tells whether sheets are printed in the body. AMP allows them only in the head.
	 */
	protected function is_preloading_enabled(): bool {
		/**
		 * Filters whether sheets are preloaded and printed in the body, or enqueued in the ordinary way.
		 *
		 * @param bool $enabled False to enqueue them.
		 */
		return (bool) apply_filters( 'wp_rig_preloading_styles_enabled', ! wp_rig()->is_amp() );
	}

	/**
	 * Gives the listed sheets, with their defaults filled in.
	 *
	 * @return array<string, Stylesheet>
	 */
	private function get_stylesheets(): array {
		return array_map(
			static fn ( $entry ): Stylesheet => new Stylesheet( is_array( $entry ) ? $entry : array( 'file' => $entry ) ),
			$this->get_css_files()
		);
	}
}
