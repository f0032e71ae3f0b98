<?php
/**
 * Answers a request for a post with a page of all the theme's patterns and blocks, which see that post as theirs.
 */

namespace Themewright;

/** One that throws does not keep the rest from being seen. */
function render( string $label, string $file, callable $markup ): void {
	$address = $GLOBALS['themewright_address'];
	$buffers = ob_get_level();

	$GLOBALS['themewright_address'] = $label;
	try {
		echo do_blocks( $markup() );
	} catch ( \Throwable $error ) {
		$frames = array_merge( array( array( 'file' => $error->getFile(), 'line' => $error->getLine() ) ), $error->getTrace(), array( compact( 'file' ) ) );
		trace( 'fatal', 'PHP Fatal error: Uncaught ' . get_class( $error ) . ': ' . $error->getMessage(), $frames );
		while ( ob_get_level() > $buffers && ob_end_clean() );
	}
	$GLOBALS['themewright_address'] = $address;
}

function render_page( array $blocks ): void {
	the_post();
	echo '<!DOCTYPE html><html><head>';
	wp_head();
	echo '</head><body>';
	foreach ( theme_patterns() as $name => $file ) {
		render( "the pattern $name", $file, fn() => \WP_Block_Patterns_Registry::get_instance()->get_registered( $name )['content'] );
	}
	foreach ( $blocks as $name => $file ) {
		render( "the block $name", $file, fn() => "<!-- wp:$name /-->" );
	}
	wp_footer();
	echo '</body></html>';
	exit;
}

( static function (): void {
	$blocks = array();
	add_filter(
		'register_block_type_args',
		function ( $settings, $name ) use ( &$blocks ) {
			$callers = array_filter( array_column( debug_backtrace( DEBUG_BACKTRACE_IGNORE_ARGS ), 'file' ), __NAMESPACE__ . '\is_own_file' );
			$blocks += $callers ? array( $name => reset( $callers ) ) : array();
			return $settings;
		},
		10,
		2
	);
	add_filter(
		'template_include',
		function () use ( &$blocks ) {
			render_page( $blocks );
		},
		PHP_INT_MAX
	);
} )();
