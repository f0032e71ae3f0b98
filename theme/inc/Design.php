<?php
/**
 * The Design class.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

/**
 * The values in theme.json that PHP needs, with a child theme's over its parent's.
 *
 * It reads the files, because wp_get_global_settings() keeps its first answer, and during setup that would be too early.
 */
class Design {

	/**
	 * Gives the palette.
	 *
	 * @return array<string, string> Colors by slug.
	 */
	public static function colors(): array {
		return self::merged( static fn ( array $settings ): array => array_column( $settings['color']['palette'] ?? array(), 'color', 'slug' ) );
	}

	/**
	 * Gives the colors that replace the palette's in the dark scheme.
	 *
	 * @return array<string, string> Colors by slug.
	 */
	public static function dark_colors(): array {
		return self::merged( static fn ( array $settings ): array => $settings['custom']['dark'] ?? array() );
	}

	/**
	 * Gives the width of the text in pixels, or 0 if it is set in a unit that depends on the screen.
	 */
	public static function content_width(): int {
		$layout = self::merged( static fn ( array $settings ): array => $settings['layout'] ?? array() );
		if ( ! preg_match( '/^([\d.]+)(px|r?em)$/', $layout['contentSize'] ?? '', $size ) ) {
			return 0;
		}

		return (int) round( (float) $size[1] * ( 'px' === $size[2] ? 1 : 16 ) );
	}

	/**
	 * Picks values from the settings of the parent and of the child, and merges them.
	 *
	 * @param callable $pick Takes one file's settings, and returns values by name.
	 */
	private static function merged( callable $pick ): array {
		static $read = array();

		$values = array();
		foreach ( array( get_template_directory(), get_stylesheet_directory() ) as $folder ) {
			$file = "{$folder}/theme.json";
			if ( ! isset( $read[ $file ] ) ) {
				$read[ $file ] = is_file( $file ) ? (array) wp_json_file_decode( $file, array( 'associative' => true ) ) : array();
			}
			$values = array_replace( $values, $pick( $read[ $file ]['settings'] ?? array() ) );
		}

		return $values;
	}
}
