<?php
/**
 * A post's featured image.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

if ( post_password_required() || ! post_type_supports( get_post_type(), 'thumbnail' ) || ! has_post_thumbnail() ) {
	return;
}

?>
<figure class="post-thumbnail">
	<?php the_post_thumbnail(); ?>

	<?php if ( is_singular() && get_the_post_thumbnail_caption() ) : ?>
		<figcaption><?php echo wp_kses_post( get_the_post_thumbnail_caption() ); ?></figcaption>
	<?php endif; ?>
</figure>
