<?php
/**
 * The picture above the header.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

if ( ! has_header_image() ) {
	return;
}

?>
<div class="header-image">
	<?php the_header_image_tag( array( 'sizes' => '100vw' ) ); ?>
</div>
