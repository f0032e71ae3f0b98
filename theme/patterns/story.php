<?php
/**
 * Title: Picture beside a story
 * Slug: wp-rig/story
 * Description: A square picture, with a heading, text and a list beside it.
 * Categories: wp-rig-sections, about
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

?>
<!-- wp:group {"align":"full","style":{"spacing":{"padding":{"top":"var:preset|spacing|70","bottom":"var:preset|spacing|70"},"blockGap":"var:preset|spacing|50"}},"layout":{"type":"constrained"}} -->
<div class="wp-block-group alignfull" style="padding-top:var(--wp--preset--spacing--70);padding-bottom:var(--wp--preset--spacing--70)">
	<!-- wp:columns {"verticalAlignment":"center","align":"wide","style":{"spacing":{"blockGap":"var:preset|spacing|60"}}} -->
	<div class="wp-block-columns are-vertically-aligned-center alignwide">
		<!-- wp:column {"verticalAlignment":"center"} -->
		<div class="wp-block-column is-vertically-aligned-center">
			<!-- wp:image {"aspectRatio":"1","scale":"cover"} -->
			<figure class="wp-block-image"><img src="<?php echo esc_url( get_theme_file_uri( 'assets/pictures/boatyard.svg' ) ); ?>" alt="<?php esc_attr_e( 'A boat on a slipway, in front of a red shed', 'wp-rig' ); ?>" style="aspect-ratio:1;object-fit:cover"/></figure>
			<!-- /wp:image -->
		</div>
		<!-- /wp:column -->
		<!-- wp:column {"verticalAlignment":"center"} -->
		<div class="wp-block-column is-vertically-aligned-center">
			<!-- wp:group {"style":{"spacing":{"blockGap":"var:preset|spacing|20"}}} -->
			<div class="wp-block-group">
				<!-- wp:paragraph {"className":"is-style-label"} -->
				<p class="is-style-label"><?php esc_html_e( 'The yard', 'wp-rig' ); ?></p>
				<!-- /wp:paragraph -->
				<!-- wp:heading -->
				<h2 class="wp-block-heading"><?php esc_html_e( 'Forty years on the same slipway', 'wp-rig' ); ?></h2>
				<!-- /wp:heading -->
			</div>
			<!-- /wp:group -->
			<!-- wp:paragraph -->
			<p><?php esc_html_e( 'We began with one leaking dinghy and a borrowed shed. The shed is ours now, and the dinghy is nearly dry.', 'wp-rig' ); ?></p>
			<!-- /wp:paragraph -->
			<!-- wp:list {"className":"is-style-ruled"} -->
			<ul class="wp-block-list is-style-ruled">
				<!-- wp:list-item -->
				<li><?php esc_html_e( 'Six boats, all built here', 'wp-rig' ); ?></li>
				<!-- /wp:list-item -->
				<!-- wp:list-item -->
				<li><?php esc_html_e( 'Skippers who like to teach', 'wp-rig' ); ?></li>
				<!-- /wp:list-item -->
				<!-- wp:list-item -->
				<li><?php esc_html_e( 'Oilskins and boots to borrow', 'wp-rig' ); ?></li>
				<!-- /wp:list-item -->
			</ul>
			<!-- /wp:list -->
		</div>
		<!-- /wp:column -->
	</div>
	<!-- /wp:columns -->
</div>
<!-- /wp:group -->
