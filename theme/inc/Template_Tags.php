<?php
/**
 * The Template_Tags class.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

use BadMethodCallException;
use InvalidArgumentException;
use RuntimeException;

/**
 * What `wp_rig()` returns: the components' tags as methods, and never the components themselves.
 *
 * @method string get_version()
 * @method string get_asset_version( string $path )
 * @method bool   is_amp()
 * @method void   the_comments( array $args = array() )
 * @method bool   is_primary_nav_menu_active()
 * @method void   display_primary_nav_menu( array $args = array() )
 * @method bool   is_primary_sidebar_active()
 * @method void   display_primary_sidebar()
 * @method void   print_styles( string ...$handles )
 */
class Template_Tags {

	/**
	 * The tags, by name.
	 *
	 * @var array<string, callable>
	 */
	private array $tags = array();

	/**
	 * Collects the tags.
	 *
	 * @param Templating_Component_Interface[] $components The components that have some.
	 */
	public function __construct( array $components = array() ) {
		foreach ( $components as $component ) {
			foreach ( $component->template_tags() as $name => $tag ) {
				$this->add( $name, is_array( $tag ) && isset( $tag['callable'] ) ? $tag['callable'] : $tag );
			}
		}
	}

	/**
	 * Calls a tag.
	 *
	 * @param string $name      The tag's name.
	 * @param array  $arguments Its arguments.
	 * @return mixed What the tag returns.
	 * @throws BadMethodCallException If no component has that tag.
	 */
	public function __call( string $name, array $arguments ) {
		if ( ! isset( $this->tags[ $name ] ) ) {
			/* translators: %s: name of a template tag. */
			throw new BadMethodCallException( esc_html( sprintf( __( 'No component has the template tag %s.', 'wp-rig' ), $name ) ) );
		}

		return ( $this->tags[ $name ] )( ...$arguments );
	}

	/**
	 * Adds a tag.
	 *
	 * @param string $name     The tag's name.
	 * @param mixed  $callback What the component gave for it.
	 * @throws RuntimeException If the name is taken.
	 * @throws InvalidArgumentException If the callback cannot be called.
	 */
	private function add( string $name, $callback ): void {
		if ( isset( $this->tags[ $name ] ) ) {
			/* translators: %s: name of a template tag. */
			throw new RuntimeException( esc_html( sprintf( __( 'Two components have the template tag %s.', 'wp-rig' ), $name ) ) );
		}
		if ( ! is_callable( $callback ) ) {
			/* translators: %s: name of a template tag. */
			throw new InvalidArgumentException( esc_html( sprintf( __( 'The template tag %s is not callable.', 'wp-rig' ), $name ) ) );
		}

		$this->tags[ $name ] = $callback;
	}
}
