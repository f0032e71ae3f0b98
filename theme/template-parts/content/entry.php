<?php
/**
 * A whole post or page, with what follows it.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

wp_rig()->print_styles( 'wp-rig-content' );

?>
<article id="post-<?php the_ID(); ?>" <?php post_class( 'entry' ); ?>>
	<header class="entry-header">
		<?php
		get_template_part( 'template-parts/content/meta' );
		the_title( '<h1 class="entry-title">', '</h1>' );
		?>
	</header>

	<?php get_template_part( 'template-parts/content/thumbnail' ); ?>

	<div class="entry-content is-layout-constrained has-global-padding">
		<?php the_content(); ?>
	</div>

	<?php
	wp_link_pages(
		array(
			'before' => '<nav class="page-links" aria-label="' . esc_attr__( 'Pages of this post', 'wp-rig' ) . '">',
			'after'  => '</nav>',
		)
	);

	get_template_part( 'template-parts/content/footer' );
	?>
</article>
<?php

if ( is_singular( 'post' ) ) {
	the_post_navigation(
		array(
			'prev_text' => '<span class="nav-label">' . esc_html__( 'Earlier', 'wp-rig' ) . '</span> %title',
			'next_text' => '<span class="nav-label">' . esc_html__( 'Later', 'wp-rig' ) . '</span> %title',
		)
	);
}

if ( comments_open() || get_comments_number() ) {
	comments_template();
}
