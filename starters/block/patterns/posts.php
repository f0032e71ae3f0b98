<?php
/**
 * Title: List of posts
 * Slug: wp-rig/posts
 * Inserter: no
 *
 * @package wp_rig
 */

?>
<!-- wp:query {"query":{"postType":"post","inherit":true}} -->
<div class="wp-block-query">
	<!-- wp:post-template {"className":"is-ruled","style":{"spacing":{"blockGap":"var:preset|spacing|50"}}} -->
		<!-- wp:group {"tagName":"article","style":{"spacing":{"blockGap":"var:preset|spacing|20"}}} -->
		<article class="wp-block-group">
			<!-- wp:post-featured-image {"aspectRatio":"2","style":{"spacing":{"margin":{"bottom":"var:preset|spacing|40"}}}} /-->
			<!-- wp:group {"style":{"spacing":{"blockGap":"var:preset|spacing|30"}},"layout":{"type":"flex","flexWrap":"wrap"}} -->
			<div class="wp-block-group">
				<!-- wp:post-date /-->
				<!-- wp:post-author-name {"isLink":true} /-->
			</div>
			<!-- /wp:group -->
			<!-- wp:post-title {"isLink":true} /-->
			<!-- wp:post-excerpt /-->
		</article>
		<!-- /wp:group -->
	<!-- /wp:post-template -->
	<!-- wp:query-pagination {"layout":{"type":"flex","justifyContent":"space-between"}} -->
		<!-- wp:query-pagination-previous /-->
		<!-- wp:query-pagination-numbers /-->
		<!-- wp:query-pagination-next /-->
	<!-- /wp:query-pagination -->
	<!-- wp:query-no-results -->
		<!-- wp:paragraph -->
		<p><?php esc_html_e( 'Nothing was found here. A search with other words might find it.', 'wp-rig' ); ?></p>
		<!-- /wp:paragraph -->
	<!-- /wp:query-no-results -->
</div>
<!-- /wp:query -->
