<?php
/**
 * The Logo_Contrast component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Logo_Contrast;

use WP_Rig\WP_Rig\Component_Interface;

/**
 * Marks the logo as dark or light, so that _branding.css can keep it visible on any background.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'logo_contrast';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_filter( 'get_custom_logo_image_attributes', array( $this, 'filter_logo_attributes' ), 10, 2 );
	}

	/**
	 * Adds the class `is-dark`, `is-light` or `is-neutral`.
	 *
	 * @param mixed $attributes The image's attributes.
	 * @param mixed $logo_id    Its attachment.
	 * @return mixed
	 */
	public function filter_logo_attributes( $attributes, $logo_id = 0 ) {
		if ( ! is_array( $attributes ) || ! $logo_id ) {
			return $attributes;
		}

		// The medium size is enough, and fits in memory however large the upload was.
		$file   = (string) get_attached_file( $logo_id );
		$medium = image_get_intermediate_size( $logo_id, 'medium' );
		$file   = $medium ? dirname( $file ) . '/' . $medium['file'] : $file;
		$key    = 'wp_rig_logo_' . md5( $logo_id . $file );
		$tone   = get_transient( $key );
		if ( ! $tone ) {
			$tone = $this->get_tone( $file );
			set_transient( $key, $tone, WEEK_IN_SECONDS );
		}

		return array( 'class' => trim( ( $attributes['class'] ?? '' ) . " is-{$tone}" ) ) + $attributes;
	}

	/**
	 * Judges a picture by its outline, where it meets the page. One that PHP cannot read counts as dark, as most logos are.
	 *
	 * @param string $file Absolute path of the picture.
	 */
	private function get_tone( string $file ): string {
		$open  = str_replace( 'image/', 'imagecreatefrom', (string) wp_check_filetype( $file )['type'] );
		$image = function_exists( $open ) ? @$open( $file ) : false; // phpcs:ignore WordPress.PHP.NoSilencedErrors.Discouraged -- GD warns of a file that is missing or damaged.
		if ( ! $image ) {
			return 'dark';
		}

		$outline = array();
		$width   = imagesx( $image );
		$height  = imagesy( $image );
		for ( $y = 0; $y < $height; $y += (int) ceil( $height / 50 ) ) {
			$was_clear = false;
			for ( $x = 0; $x < $width; $x++ ) {
				$pixel    = imagecolorsforindex( $image, imagecolorat( $image, $x, $y ) );
				$is_clear = $pixel['alpha'] > 63;
				if ( $was_clear && ! $is_clear ) {
					$outline[] = 0.3 * $pixel['red'] + 0.59 * $pixel['green'] + 0.11 * $pixel['blue'];
				}
				$was_clear = $is_clear;
			}
		}

		$dark  = count( array_filter( $outline, static fn ( float $gray ): bool => $gray < 100 ) );
		$light = count( array_filter( $outline, static fn ( float $gray ): bool => $gray > 200 ) );
		if ( max( $dark, $light ) <= count( $outline ) / 5 ) {
			return 'neutral';
		}

		return $dark >= $light ? 'dark' : 'light';
	}
}
