<?php
/**
 * Answers a request for a page with a record of who printed which part of it. browser/markup.ts reads the record.
 */

namespace Themewright;

final class Printed {
	public static array $pieces = array();
	public static array $blocks = array();
	/** Each post's content, as it was written and as it was rendered. */
	public static array $contents = array();
	/** The patterns, parts and content that are being rendered, innermost last. */
	public static array $sources = array();

	/** The innermost buffer sees each echo by itself, so a later one takes over. It passes nothing on. */
	public static function follow(): void {
		ob_start( array( self::class, 'record' ), 1 );
	}

	public static function record( string $text ): string {
		if ( '' !== $text ) {
			self::$pieces[] = compact( 'text' ) + self::printer( debug_backtrace( DEBUG_BACKTRACE_IGNORE_ARGS, 60 ) );
		}
		return '';
	}

	/** The nearest code that is not WordPress's own. */
	private static function printer( array $frames ): array {
		$folder = fn( $path ) => rtrim( wp_normalize_path( $path ), '/' ) . '/';
		foreach ( $frames as $frame ) {
			$file = wp_normalize_path( $frame['file'] ?? ABSPATH );
			if ( is_own_file( $file ) ) {
				return array( 'file' => substr( $file, strlen( $folder( WP_CONTENT_DIR ) ) ), 'line' => $frame['line'] );
			}
			$is_core = 0 === strpos( $file, $folder( ABSPATH ) ) && 0 !== strpos( $file, $folder( WP_CONTENT_DIR ) );
			if ( ! $is_core && 0 !== strpos( $file, $folder( WPMU_PLUGIN_DIR ) ) ) {
				return array( 'isForeign' => true );
			}
		}
		return array();
	}

	private static function source_opened_by( array $block ): ?array {
		$kind = array( 'core/pattern' => 'pattern', 'core/template-part' => 'part' )[ $block['blockName'] ?? '' ] ?? null;
		return $kind ? array( 'kind' => $kind, 'slug' => $block['attrs']['slug'] ?? '' ) : null;
	}

	public static function open_block( array $block ): array {
		self::$sources = array_merge( self::$sources, array_filter( array( self::source_opened_by( $block ) ) ) );
		return $block;
	}

	/**
	 * @param mixed $html What earlier filters made of the block.
	 * @return mixed
	 */
	public static function close_block( $html, array $block ) {
		if ( self::source_opened_by( $block ) ) {
			array_pop( self::$sources );
		} elseif ( $block['blockName'] && is_string( $html ) ) {
			$template       = array( 'kind' => 'template', 'slug' => explode( '//', $GLOBALS['_wp_current_template_id'] ?? '' )[1] ?? '' );
			self::$blocks[] = array(
				'name'    => $block['blockName'],
				'html'    => $html,
				'written' => wp_json_encode( $block['attrs'] ) . $block['innerHTML'],
				'source'  => end( self::$sources ) ?: $template,
			);
		}
		return $html;
	}

	public static function send(): void {
		while ( ob_get_level() > 0 && ob_end_flush() );
		echo "\n", json_encode( array( 'pieces' => self::$pieces, 'blocks' => self::$blocks, 'contents' => self::$contents ), JSON_INVALID_UTF8_SUBSTITUTE );
		exit;
	}
}

( static function (): void {
	// Each of these returns what it is given, as a filter must.
	$doing = fn( callable $work ) => function ( $value ) use ( $work ) {
		$work();
		return $value;
	};
	add_filter( 'template_include', $doing( array( Printed::class, 'follow' ) ), PHP_INT_MAX );
	add_action( 'wp_before_include_template', array( Printed::class, 'follow' ), PHP_INT_MAX );
	foreach ( array( 'the_content', 'widget_block_content' ) as $hook ) {
		add_filter( $hook, $doing( fn() => Printed::$sources[] = array( 'kind' => 'content', 'slug' => '' ) ), PHP_INT_MIN );
		add_filter( $hook, $doing( fn() => array_pop( Printed::$sources ) ), PHP_INT_MAX );
	}
	add_filter(
		'the_content',
		function ( $html ) {
			Printed::$contents[] = array( 'written' => get_post()->post_content ?? '', 'html' => is_string( $html ) ? $html : '' );
			return $html;
		},
		PHP_INT_MAX
	);
	add_filter( 'render_block_data', array( Printed::class, 'open_block' ), PHP_INT_MAX );
	add_filter( 'render_block', array( Printed::class, 'close_block' ), PHP_INT_MAX, 2 );
	add_action( 'shutdown', array( Printed::class, 'send' ), PHP_INT_MAX );
} )();
