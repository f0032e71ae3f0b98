<?php
/**
 * The Stylesheet class.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Styles;

use function WP_Rig\WP_Rig\wp_rig;

/**
 * One built sheet in assets/css/.
 */
class Stylesheet {

	/**
	 * Its entry in Sheets::all(), with every key.
	 *
	 * @var array
	 */
	private array $entry;

	/**
	 * Fills in the defaults.
	 *
	 * @param array $entry {
	 *     An entry of Sheets::all().
	 *
	 *     @type string   $file             Path in assets/css/.
	 *     @type bool     $global           Whether every page enqueues it in the head. Default false.
	 *     @type string   $media            Its media query. Default 'all'.
	 *     @type callable $preload_callback Tells, in the head, whether this page is going to print it.
	 * }
	 */
	public function __construct( array $entry ) {
		$this->entry = $entry + array(
			'global'           => false,
			'media'            => 'all',
			'preload_callback' => null,
		);
	}

	/**
	 * Finds a sheet in the theme: in a right-to-left locale its twin, if the build made one.
	 *
	 * @param string $file Path in assets/css/.
	 * @return string Path in the theme.
	 */
	public static function locate( string $file ): string {
		$path = "assets/css/{$file}";
		$twin = preg_replace( '/(\.min)?\.css$/', '-rtl$0', $path );

		return is_rtl() && is_file( get_theme_file_path( $twin ) ) ? $twin : $path;
	}

	/**
	 * Registers the sheet with WordPress.
	 *
	 * @param string $handle Its handle.
	 */
	public function register( string $handle ): void {
		$path    = self::locate( $this->entry['file'] );
		$version = wp_rig()->get_asset_version( get_theme_file_path( $path ) );

		wp_register_style( $handle, get_theme_file_uri( $path ), array(), $version, $this->entry['media'] );
	}

	/**
	 * Tells whether every page has it.
	 */
	public function is_global(): bool {
		return (bool) $this->entry['global'];
	}

	/**
	 * Tells whether this page is known to need it.
	 */
	public function is_expected(): bool {
		return is_callable( $this->entry['preload_callback'] ) && call_user_func( $this->entry['preload_callback'] );
	}
}
