<?php
/**
 * The Theme class.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

use InvalidArgumentException;

/**
 * Holds the components and starts them.
 */
class Theme {

	/**
	 * The one that serves this request.
	 *
	 * @var Theme|null
	 */
	private static ?Theme $running = null;

	/**
	 * The components, by slug.
	 *
	 * @var array<string, Component_Interface>
	 */
	protected array $components = array();

	/**
	 * The tags of those components.
	 *
	 * @var Template_Tags
	 */
	protected Template_Tags $template_tags;

	/**
	 * Collects the components, and hooks nothing yet.
	 *
	 * @param Component_Interface[] $components Components to use in place of the default ones.
	 * @throws InvalidArgumentException If two of them have the same slug.
	 */
	public function __construct( array $components = array() ) {
		foreach ( $components ? $components : $this->get_default_components() as $component ) {
			$slug = $component->get_slug();
			if ( isset( $this->components[ $slug ] ) ) {
				/* translators: %s: slug of a component. */
				throw new InvalidArgumentException( esc_html( sprintf( __( 'Two components have the slug %s.', 'wp-rig' ), $slug ) ) );
			}
			$this->components[ $slug ] = $component;
		}

		$this->template_tags = new Template_Tags(
			array_filter(
				$this->components,
				static fn ( Component_Interface $component ): bool => $component instanceof Templating_Component_Interface
			)
		);
	}

	/**
	 * Gives the theme that serves this request. The first call starts it.
	 */
	public static function running(): self {
		if ( ! self::$running ) {
			self::$running = new self();
			self::$running->initialize();
		}

		return self::$running;
	}

	/**
	 * Adds the hooks of every component.
	 */
	public function initialize(): void {
		foreach ( $this->components as $component ) {
			$component->initialize();
		}
	}

	/**
	 * Gives the template tags.
	 */
	public function template_tags(): Template_Tags {
		return $this->template_tags;
	}

	/**
	 * Lists the theme's features. `gulp component` adds to this list.
	 *
	 * @return Component_Interface[]
	 */
	protected function get_default_components(): array {
		return array(
			new Localization\Component(),
			new Base_Support\Component(),
			new Editor\Component(),
			new Block_Styles\Component(),
			new Fonts\Component(),
			new Accessibility\Component(),
			new Image_Sizes\Component(),
			new Lazyload\Component(),
			new AMP\Component(),
			new Comments\Component(),
			new Nav_Menus\Component(),
			new Sidebars\Component(),
			new Custom_Background\Component(),
			new Color_Scheme\Component(),
			new Custom_Header\Component(),
			new Custom_Logo\Component(),
			new Logo_Contrast\Component(),
			new Post_Thumbnails\Component(),
			new Customizer\Component(),
			new Styles\Component(),
		);
	}
}
