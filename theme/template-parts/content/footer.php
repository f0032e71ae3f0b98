<?php
/**
 * A post's categories, tags and other public terms, and the link to edit it.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

?>
<footer class="entry-footer">
	<?php
	foreach ( get_object_taxonomies( get_post_type(), 'objects' ) as $wp_rig_taxonomy ) {
		if ( $wp_rig_taxonomy->public && 'post_format' !== $wp_rig_taxonomy->name ) {
			the_terms(
				get_the_ID(),
				$wp_rig_taxonomy->name,
				'<p class="entry-terms"><span>' . esc_html( $wp_rig_taxonomy->labels->name ) . '</span> ',
				' ',
				'</p>'
			);
		}
	}

	edit_post_link( null, '<p>', '</p>' );
	?>
</footer>
