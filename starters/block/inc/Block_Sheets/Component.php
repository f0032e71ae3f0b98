<?php
/**
 * The Block_Sheets component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Block_Sheets;

use WP_Rig\WP_Rig\Component_Interface;

use function WP_Rig\WP_Rig\wp_rig;

/**
 * Loads each sheet in assets/css/blocks/ with the core block of its name, and on no other page.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'block_sheets';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'init', array( $this, 'action_enqueue_block_sheets' ) );
	}

	/**
	 * Hands the sheets to WordPress, which puts the small ones into the page and finds their right-to-left twins.
	 */
	public function action_enqueue_block_sheets(): void {
		$folder = get_template_directory() . '/assets/css/blocks';

		foreach ( is_dir( $folder ) ? scandir( $folder ) : array() as $file ) {
			if ( ! preg_match( '#^([a-z0-9-]+)(?<!-rtl)\.min\.css$#', $file, $name ) ) {
				continue;
			}

			$path = "assets/css/blocks/{$file}";
			wp_enqueue_block_style(
				"core/{$name[1]}",
				array(
					'handle' => "wp-rig-block-{$name[1]}",
					'src'    => get_theme_file_uri( $path ),
					'path'   => get_theme_file_path( $path ),
					'ver'    => wp_rig()->get_asset_version( get_theme_file_path( $path ) ),
				)
			);
		}
	}
}
