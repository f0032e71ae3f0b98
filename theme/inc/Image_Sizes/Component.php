<?php
/**
 * The Image_Sizes component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Image_Sizes;

use WP_HTML_Tag_Processor;
use WP_Rig\WP_Rig\Component_Interface;

/**
 * Tells browsers how wide an image will be shown, so that they fetch no larger a file than they need.
 */
class Component implements Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'image_sizes';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_filter( 'wp_calculate_image_sizes', array( $this, 'filter_content_image_sizes' ), 10, 2 );
		add_filter( 'render_block', array( $this, 'filter_wide_block_image_sizes' ), 10, 2 );
		add_filter( 'wp_get_attachment_image_attributes', array( $this, 'filter_featured_image_sizes' ), 10, 3 );
	}

	/**
	 * Caps an image in the content at the width of the text.
	 *
	 * @param string|false $sizes WordPress's `sizes` attribute, which assumes the whole viewport.
	 * @param string|int[] $size  A size's name, or a width and a height.
	 * @return string|false
	 */
	public function filter_content_image_sizes( $sizes, $size = '' ) {
		$is_too_wide = is_array( $size ) && ( $size[0] ?? 0 ) > $GLOBALS['content_width'];

		return $is_too_wide && doing_filter( 'the_content' ) ? $this->get_column_sizes() : $sizes;
	}

	/**
	 * Caps a featured image likewise, except the wide one of a static homepage.
	 *
	 * @param mixed        $attributes The image's attributes.
	 * @param mixed        $attachment Its post.
	 * @param string|int[] $size       The size asked for.
	 * @return mixed
	 */
	public function filter_featured_image_sizes( $attributes, $attachment = null, $size = '' ) {
		if ( 'post-thumbnail' === $size && isset( $attributes['sizes'] ) && ( is_home() || ! is_front_page() ) ) {
			$attributes['sizes'] = $this->get_column_sizes();
		}

		return $attributes;
	}

	/**
	 * Exempts the images of a wide block from the cap: WordPress keeps a `sizes` attribute that is already there.
	 *
	 * @param string|null $html  The block's HTML.
	 * @param mixed       $block The parsed block.
	 * @return string|null
	 */
	public function filter_wide_block_image_sizes( $html, $block = array() ) {
		if ( ! is_string( $html ) || ! in_array( $block['attrs']['align'] ?? '', array( 'wide', 'full' ), true ) ) {
			return $html;
		}

		$tags = new WP_HTML_Tag_Processor( $html );
		while ( $tags->next_tag( 'img' ) ) {
			$is_attachment = false !== strpos( (string) $tags->get_attribute( 'class' ), 'wp-image-' );
			if ( $is_attachment && null === $tags->get_attribute( 'sizes' ) ) {
				$tags->set_attribute( 'sizes', '100vw' );
			}
		}

		return $tags->get_updated_html();
	}

	/**
	 * Gives the `sizes` of an image as wide as the text.
	 */
	protected function get_column_sizes(): string {
		return $GLOBALS['content_width'] ? sprintf( '(max-width: %1$dpx) 100vw, %1$dpx', $GLOBALS['content_width'] ) : '100vw';
	}
}
