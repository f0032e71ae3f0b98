<?php
/**
 * Title: Questions and answers
 * Slug: wp-rig/questions
 * Description: Questions that unfold to show their answers.
 * Categories: wp-rig-sections, text
 * Viewport Width: 1280
 *
 * @package wp_rig
 */

?>
<!-- wp:group {"align":"full","style":{"spacing":{"padding":{"top":"var:preset|spacing|70","bottom":"var:preset|spacing|70"},"blockGap":"var:preset|spacing|50"}},"layout":{"type":"constrained"}} -->
<div class="wp-block-group alignfull" style="padding-top:var(--wp--preset--spacing--70);padding-bottom:var(--wp--preset--spacing--70)">
	<!-- wp:group {"style":{"spacing":{"blockGap":"var:preset|spacing|20"}}} -->
	<div class="wp-block-group">
		<!-- wp:paragraph {"className":"is-style-label"} -->
		<p class="is-style-label"><?php esc_html_e( 'Before you come', 'wp-rig' ); ?></p>
		<!-- /wp:paragraph -->
		<!-- wp:heading -->
		<h2 class="wp-block-heading"><?php esc_html_e( 'Common questions', 'wp-rig' ); ?></h2>
		<!-- /wp:heading -->
	</div>
	<!-- /wp:group -->
	<!-- wp:group {"style":{"spacing":{"blockGap":"var:preset|spacing|30"}}} -->
	<div class="wp-block-group">
		<!-- wp:details -->
		<details class="wp-block-details"><summary><?php esc_html_e( 'Do I need to have sailed before?', 'wp-rig' ); ?></summary>
			<!-- wp:paragraph -->
			<p><?php esc_html_e( 'No. Half of every crew is new to it.', 'wp-rig' ); ?></p>
			<!-- /wp:paragraph -->
		</details>
		<!-- /wp:details -->
		<!-- wp:details -->
		<details class="wp-block-details"><summary><?php esc_html_e( 'What if the weather turns?', 'wp-rig' ); ?></summary>
			<!-- wp:paragraph -->
			<p><?php esc_html_e( 'We stay in the river, or find you another day.', 'wp-rig' ); ?></p>
			<!-- /wp:paragraph -->
		</details>
		<!-- /wp:details -->
		<!-- wp:details -->
		<details class="wp-block-details"><summary><?php esc_html_e( 'Can children come?', 'wp-rig' ); ?></summary>
			<!-- wp:paragraph -->
			<p><?php esc_html_e( 'Yes, from the age of eight, with an adult.', 'wp-rig' ); ?></p>
			<!-- /wp:paragraph -->
		</details>
		<!-- /wp:details -->
	</div>
	<!-- /wp:group -->
</div>
<!-- /wp:group -->
