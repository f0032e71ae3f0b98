<?php
/**
 * The results of a search.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

get_header();

?>
<main id="primary" class="site-main">
	<header class="page-header">
		<h1 class="page-title">
			<?php
			/* translators: %s: what the visitor searched for. */
			printf( esc_html__( 'Results for “%s”', 'wp-rig' ), esc_html( get_search_query( false ) ) );
			?>
		</h1>
		<?php get_search_form( array( 'aria_label' => __( 'Search again', 'wp-rig' ) ) ); ?>
	</header>

	<?php get_template_part( 'template-parts/content/list' ); ?>
</main>
<?php

get_sidebar();
get_footer();
