<?php
/**
 * The Comments component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Comments;

use WP_Rig\WP_Rig\Component_Interface;
use WP_Rig\WP_Rig\Templating_Component_Interface;

use function WP_Rig\WP_Rig\wp_rig;

/**
 * Threaded comments.
 */
class Component implements Component_Interface, Templating_Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'comments';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'wp_enqueue_scripts', array( $this, 'action_enqueue_reply_script' ) );
	}

	/**
	 * Lists the template tags.
	 */
	public function template_tags(): array {
		return array( 'the_comments' => array( $this, 'the_comments' ) );
	}

	/**
	 * Enqueues WordPress's script that moves the form under a comment, where there is one to reply to.
	 */
	public function action_enqueue_reply_script(): void {
		if ( is_singular() && comments_open() && get_comments_number() && get_option( 'thread_comments' ) && ! wp_rig()->is_amp() ) {
			wp_enqueue_script( 'comment-reply' );
		}
	}

	/**
	 * Prints the comments and the links to their other pages.
	 *
	 * @param array $args Arguments for wp_list_comments().
	 */
	public function the_comments( array $args = array() ): void {
		$defaults = array(
			'avatar_size' => 40,
			'short_ping'  => true,
		);

		echo '<ol class="comment-list">';
		wp_list_comments( array_merge( $defaults, $args, array( 'style' => 'ol' ) ) );
		echo '</ol>';

		the_comments_pagination();
	}
}
