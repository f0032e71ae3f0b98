<?php
/**
 * The Palette class.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Color_Scheme;

/**
 * The colors of one scheme.
 */
class Palette {

	/**
	 * The least contrast that WCAG asks of text.
	 */
	private const READABLE = 4.5;

	/**
	 * The colors, by slug.
	 *
	 * @var array<string, string>
	 */
	private array $colors;

	/**
	 * Keeps the colors.
	 *
	 * @param array<string, string> $colors By slug.
	 */
	public function __construct( array $colors ) {
		$this->colors = $colors;
	}

	/**
	 * Tells whether white reads better on a color than black.
	 *
	 * @param string $color A hex color.
	 */
	public static function is_dark( string $color ): bool {
		return self::contrast( $color, '#fff' ) > self::contrast( $color, '#000' );
	}

	/**
	 * Gives the palette on other paper. A text color that would be hard to read there becomes white or black.
	 *
	 * @param string $paper A hex color.
	 */
	public function on( string $paper ): self {
		$colors = array( 'paper' => $paper ) + $this->colors;
		foreach ( array( 'ink', 'slate', 'accent' ) as $slug ) {
			if ( self::contrast( $colors[ $slug ] ?? $paper, $paper ) < self::READABLE ) {
				$colors[ $slug ] = self::is_dark( $paper ) ? '#fff' : '#000';
			}
		}

		return new self( $colors );
	}

	/**
	 * Declares the colors as WordPress's presets, and tells the browser how to draw its own controls.
	 */
	public function presets(): string {
		$scheme = self::is_dark( $this->colors['paper'] ?? '#fff' ) ? 'dark' : 'light';

		return $this->each( '--wp--preset--color--%1$s:%2$s;' ) . "color-scheme:{$scheme};";
	}

	/**
	 * Selects the blocks that have one of the colors as their background.
	 */
	public function backgrounds(): string {
		return rtrim( $this->each( '.has-%1$s-background-color,' ), ',' );
	}

	/**
	 * Writes something for each color.
	 *
	 * @param string $format Takes the slug and the color.
	 */
	private function each( string $format ): string {
		$css = '';
		foreach ( $this->colors as $slug => $color ) {
			$css .= sprintf( $format, sanitize_key( $slug ), $color );
		}

		return $css;
	}

	/**
	 * Gives WCAG's contrast ratio, from 1 to 21.
	 *
	 * @param string $one   A hex color.
	 * @param string $other Another.
	 */
	private static function contrast( string $one, string $other ): float {
		$both = array( self::luminance( $one ) + 0.05, self::luminance( $other ) + 0.05 );

		return max( $both ) / min( $both );
	}

	/**
	 * Gives WCAG's relative luminance. A color that is not in hex counts as a middle gray.
	 *
	 * @param string $color A hex color.
	 */
	private static function luminance( string $color ): float {
		$digits    = substr( sanitize_hex_color( $color ) ?? '#777', 1 );
		$luminance = 0;
		foreach ( array( 0.2126, 0.7152, 0.0722 ) as $index => $weight ) {
			$value      = hexdec( 3 === strlen( $digits ) ? str_repeat( $digits[ $index ], 2 ) : substr( $digits, 2 * $index, 2 ) ) / 255;
			$luminance += $weight * ( $value <= 0.04045 ? $value / 12.92 : ( ( $value + 0.055 ) / 1.055 ) ** 2.4 );
		}

		return $luminance;
	}
}
