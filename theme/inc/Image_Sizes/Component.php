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
	}

	/**
	 * Caps an image in the content at the width of the text.
	 *
	 * @param string|false $sizes WordPress's `sizes` attribute, which assumes the whole viewport.
	 * @param string|int[] $size  A size's name, or a width and a height.
	 * @return string|false
	 */
	public function filter_content_image_sizes( $sizes, $size ) {
		$column = (int) ( $GLOBALS['content_width'] ?? 0 );
		if ( ! $column || ! doing_filter( 'the_content' ) || ! is_array( $size ) || $size[0] <= $column ) {
			return $sizes;
		}

		return "(max-width: {$column}px) 100vw, {$column}px";
	}

	/**
	 * Exempts the images of a wide block from that cap: WordPress keeps a `sizes` attribute that is already there.
	 *
	 * @param string|null $html  The block's HTML.
	 * @param array       $block The parsed block.
	 * @return string|null
	 */
	public function filter_wide_block_image_sizes( $html, array $block ) {
		if ( ! $html || ! in_array( $block['attrs']['align'] ?? '', array( 'wide', 'full' ), true ) ) {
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
}
