<?php
/**
 * A post's date and author.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

if ( 'post' !== get_post_type() ) {
	return;
}

?>
<div class="entry-meta">
	<?php if ( is_sticky() && is_home() && ! is_paged() ) : ?>
		<span class="entry-featured"><?php esc_html_e( 'Featured', 'wp-rig' ); ?></span>
	<?php endif; ?>

	<time datetime="<?php echo esc_attr( get_the_date( DATE_W3C ) ); ?>"><?php echo esc_html( get_the_date() ); ?></time>

	<?php if ( get_the_author() ) : ?>
		<span class="entry-author"><?php the_author_posts_link(); ?></span>
	<?php endif; ?>
</div>
