<?php
/**
 * A post in a list.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

?>
<article id="post-<?php the_ID(); ?>" <?php post_class( 'entry entry-in-list' ); ?>>
	<?php get_template_part( 'template-parts/content/thumbnail' ); ?>

	<header class="entry-header">
		<?php get_template_part( 'template-parts/content/meta' ); ?>
		<h2 class="entry-title"><a href="<?php the_permalink(); ?>" rel="bookmark"><?php the_title(); ?></a></h2>
	</header>

	<div class="entry-summary">
		<?php the_excerpt(); ?>
	</div>
</article>
