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
		// In a block theme the owner's styles are among WordPress's, which have to come later to win.
		add_action( 'wp_enqueue_scripts', array( $this, 'action_register_styles' ), wp_is_block_theme() ? 9 : 10 );
		add_filter( 'body_class', array( $this, 'filter_body_class' ) );
		add_filter( 'wp_preload_resources', array( $this, 'filter_preload_styles' ) );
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
	 * Tells _custom-properties.css where WordPress 6.5 keeps the values of theme.json.
	 *
	 * @param mixed $classes The body's classes.
	 * @return string[]
	 */
	public function filter_body_class( $classes ): array {
		return array_merge( (array) $classes, is_wp_version_compatible( '6.6' ) ? array() : array( 'has-presets-on-body' ) );
	}

	/**
	 * Starts the download of the sheets that the body is going to print.
	 *
	 * @param mixed $resources The attributes of each preload link.
	 * @return array[]
	 */
	public function filter_preload_styles( $resources ): array {
		$resources = is_array( $resources ) ? $resources : array();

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
		if ( ! $handles ) {
			return;
		}

		$printed = count( wp_styles()->done );
		wp_print_styles( $handles );

		// The owner's Additional CSS wins by coming last.
		if ( count( wp_styles()->done ) > $printed && wp_get_custom_css() ) {
			printf( '<style>%s</style>', str_ireplace( '</style', '<\/style', wp_get_custom_css() ) ); // phpcs:ignore WordPress.Security.EscapeOutput.OutputNotEscaped -- CSS, which cannot close its element.
		}
	}

	/**
	 * Lists the sheets by handle: the theme's, and those of components and plugins.
	 */
	protected function get_css_files(): array {
		/**
		 * Filters the theme's stylesheets.
		 *
		 * @param array $css_files By handle: a file's name, or an array of `file`, `global`, `media` and `preload_callback`.
		 */
		return (array) apply_filters( 'wp_rig_css_files', Sheets::all() );
	}

	/**
	 * Tells whether sheets are printed in the body. AMP forbids it, and a child's or the owner's CSS has to follow them.
	 */
	protected function is_preloading_enabled(): bool {
		$is_overridden = is_child_theme() || is_customize_preview() || wp_get_custom_css();

		/**
		 * Filters whether sheets are preloaded and printed in the body, or enqueued in the ordinary way.
		 *
		 * @param bool $enabled False to enqueue them.
		 */
		return (bool) apply_filters( 'wp_rig_preloading_styles_enabled', ! $is_overridden && ! wp_rig()->is_amp() );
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
