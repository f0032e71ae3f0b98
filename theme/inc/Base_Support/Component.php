<?php
/**
 * The Base_Support component.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig\Base_Support;

use WP_Rig\WP_Rig\Component_Interface;
use WP_Rig\WP_Rig\Design;
use WP_Rig\WP_Rig\Templating_Component_Interface;

/**
 * The WordPress features that every template relies on.
 */
class Component implements Component_Interface, Templating_Component_Interface {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return 'base_support';
	}

	/**
	 * Adds the hooks.
	 */
	public function initialize(): void {
		add_action( 'after_setup_theme', array( $this, 'action_add_theme_support' ) );
		add_action( 'wp_head', array( $this, 'action_print_pingback_link' ) );
		add_filter( 'frontpage_template', array( $this, 'filter_front_page_template' ) );
		add_filter( 'excerpt_more', array( $this, 'filter_excerpt_more' ) );
		add_filter( 'comment_form_defaults', array( $this, 'filter_comment_form_defaults' ) );
		add_filter( 'the_title', array( $this, 'filter_empty_title' ), 10, 2 );
	}

	/**
	 * Lists the template tags.
	 */
	public function template_tags(): array {
		return array(
			'get_version'       => array( $this, 'get_version' ),
			'get_asset_version' => array( $this, 'get_asset_version' ),
		);
	}

	/**
	 * Declares what the theme supports.
	 */
	public function action_add_theme_support(): void {
		add_theme_support( 'automatic-feed-links' );
		add_theme_support( 'title-tag' );
		add_theme_support( 'responsive-embeds' );
		add_theme_support(
			'html5',
			array( 'caption', 'comment-form', 'comment-list', 'gallery', 'navigation-widgets', 'script', 'search-form', 'style' )
		);

		$GLOBALS['content_width'] = Design::content_width();
	}

	/**
	 * Tells other sites where to send pingbacks.
	 */
	public function action_print_pingback_link(): void {
		if ( is_singular() && pings_open() ) {
			printf( '<link rel="pingback" href="%s">' . "\n", esc_url( get_bloginfo( 'pingback_url' ) ) );
		}
	}

	/**
	 * Keeps front-page.php from overruling the list of posts, or a template chosen in the editor.
	 *
	 * @param mixed $template Path of front-page.php.
	 * @return mixed
	 */
	public function filter_front_page_template( $template ) {
		return ! wp_is_block_theme() && ( is_home() || is_page_template() ) ? '' : $template;
	}

	/**
	 * Ends a shortened excerpt with a plain ellipsis.
	 *
	 * @param mixed $more WordPress's ending, or a plugin's, which is kept.
	 * @return mixed
	 */
	public function filter_excerpt_more( $more ) {
		return ' [&hellip;]' === $more && ! is_admin() ? '&hellip;' : $more;
	}

	/**
	 * Makes the heading of the comment form one of the second level, since it may follow the post's title.
	 *
	 * @param mixed $defaults The form's arguments.
	 */
	public function filter_comment_form_defaults( $defaults ): array {
		return array(
			'title_reply_before' => '<h2 id="reply-title" class="comment-reply-title">',
			'title_reply_after'  => '</h2>',
		) + (array) $defaults;
	}

	/**
	 * Gives an untitled post a name, so that its heading and the links to it are not empty.
	 *
	 * @param string|null $title   The title. Plugins apply this filter too, with whatever they have.
	 * @param mixed       $post_id The post's ID.
	 * @return string|null
	 */
	public function filter_empty_title( $title, $post_id = 0 ) {
		$is_untitled = '' === $title && did_action( 'template_redirect' ) && ! is_feed() && in_array( get_post_type( $post_id ), array( 'post', 'page' ), true );

		return $is_untitled ? esc_html__( 'Untitled', 'wp-rig' ) : $title;
	}

	/**
	 * Gives the version in style.css; the parent's, under a child theme.
	 */
	public function get_version(): string {
		return (string) wp_get_theme( get_template() )->get( 'Version' );
	}

	/**
	 * Gives the version for a file's address: the theme's, or under WP_DEBUG the time at which the file changed.
	 *
	 * @param string $path Absolute path of the file.
	 */
	public function get_asset_version( string $path ): string {
		return WP_DEBUG && is_file( $path ) ? (string) filemtime( $path ) : $this->get_version();
	}
}
