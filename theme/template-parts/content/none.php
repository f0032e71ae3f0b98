<?php
/**
 * What a list says when it has no posts.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

?>
<p class="no-results">
	<?php
	if ( is_search() ) {
		esc_html_e( 'Nothing matches. Try fewer words, or other ones.', 'wp-rig' );
	} else {
		esc_html_e( 'Nothing has been published here yet.', 'wp-rig' );
	}
	?>
</p>
