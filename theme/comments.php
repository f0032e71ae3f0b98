<?php
/**
 * A post's comments and the form to add one.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

if ( post_password_required() ) {
	return;
}

wp_rig()->print_styles( 'wp-rig-comments' );

?>
<div id="comments" class="comments-area">
	<?php if ( have_comments() ) : ?>
		<h2 class="comments-title">
			<?php
			printf(
				/* translators: %s: number of comments. */
				esc_html( _n( '%s comment', '%s comments', (int) get_comments_number(), 'wp-rig' ) ),
				esc_html( number_format_i18n( get_comments_number() ) )
			);
			?>
		</h2>

		<?php wp_rig()->the_comments(); ?>

		<?php if ( ! comments_open() ) : ?>
			<p class="no-comments"><?php esc_html_e( 'Comments are closed.', 'wp-rig' ); ?></p>
		<?php endif; ?>
	<?php endif; ?>

	<?php comment_form(); ?>
</div>
