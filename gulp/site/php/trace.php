<?php
/**
 * Records PHP's errors with the frames that led to them, which PHP's log lacks. wp-config.php loads it, so that it is
 * ahead of WordPress. Each request has a file of JSON lines in traces/, which trace.ts reads.
 */

namespace Themewright;

const TRACED_LEVELS = array(
	E_WARNING         => 'Warning',
	E_USER_WARNING    => 'Warning',
	E_NOTICE          => 'Notice',
	E_USER_NOTICE     => 'Notice',
	E_DEPRECATED      => 'Deprecated',
	E_USER_DEPRECATED => 'Deprecated',
);

/** Adds a line to this request's trace, unless it is there: a warning in a loop comes at every turn. */
function trace( string $kind, string $message, array $frames, array $more = array() ): void {
	static $file, $seen = array();
	$file ??= __DIR__ . '/traces/' . bin2hex( random_bytes( 8 ) ) . '.jsonl';

	$frames  = array_map( fn( $frame ) => array_intersect_key( $frame, array_flip( array( 'file', 'line', 'class', 'function', 'refuses' ) ) ), array_slice( $frames, 0, 100 ) );
	$address = $GLOBALS['themewright_address'] ?? $_SERVER['REQUEST_URI'];
	$page    = $_SERVER['HTTP_X_THEMEWRIGHT_PAGE'] ?? null;
	$line    = json_encode( compact( 'kind', 'message', 'frames', 'address', 'page' ) + $more, JSON_INVALID_UTF8_SUBSTITUTE );
	if ( ! isset( $seen[ md5( $line ) ] ) && count( $seen ) < 1000 ) {
		$seen[ md5( $line ) ] = true;
		file_put_contents( $file, "$line\n", FILE_APPEND );
	}
}

/** Where the callbacks of a hook are declared. */
function callbacks_of( string $hook ): array {
	$places = array();
	foreach ( array_merge( ...array_values( $GLOBALS['wp_filter'][ $hook ]->callbacks ?? array() ) ) as $added ) {
		if ( is_callable( $added['function'] ) ) {
			$code     = new \ReflectionFunction( \Closure::fromCallable( $added['function'] ) );
			$places[] = array( 'file' => (string) $code->getFileName(), 'line' => (int) $code->getStartLine() );
		}
	}
	return $places;
}

function trace_warning( int $level, string $message, string $file, int $line ): void {
	// An older WordPress has deprecations of its own on a later PHP. Only a null can have come from its caller.
	$is_local = E_DEPRECATED === $level && false === strpos( $message, 'Passing null' );
	$frames   = $is_local ? array() : array_slice( debug_backtrace( 0 ), 2 );
	$hooks    = array_filter( $frames, fn( $frame ) => '_deprecated_hook' === $frame['function'] );
	// A deprecated hook is blamed on the callback that is hooked to it.
	$frames = $hooks ? callbacks_of( reset( $hooks )['args'][0] ) : $frames;
	trace( 'warning', 'PHP ' . TRACED_LEVELS[ $level ] . ": $message", array_merge( array( compact( 'file', 'line' ) ), $frames ) );
}

function trace_fatal(): void {
	// The error may be that there is no memory left.
	ini_set( 'memory_limit', '-1' );
	$error = error_get_last();
	if ( $error && $error['type'] & ( E_ERROR | E_PARSE | E_COMPILE_ERROR | E_USER_ERROR | E_RECOVERABLE_ERROR ) ) {
		preg_match_all( '/^#\d+ (.+?)\((\d+)\): /m', $error['message'], $calls, PREG_SET_ORDER );
		$frames = array_map( fn( $call ) => array( 'file' => $call[1], 'line' => (int) $call[2] ), $calls );
		// A magic method that throws an exception says that its caller asked for something that is not there.
		$error['refuses'] = (bool) preg_match( '/^Uncaught \S*Exception\b.*?^#0 [^\n]*?(->|::)__(call|callStatic|get|set)\(/ms', $error['message'] );
		trace( 'fatal', "PHP Fatal error: {$error['message']}", array_merge( array( $error ), $frames ) );
	}
}

( static function (): void {
	$earlier = set_error_handler(
		static function ( int $level, string $message, string $file, int $line ) use ( &$earlier ): bool {
			if ( isset( TRACED_LEVELS[ $level ] ) && error_reporting() & $level ) {
				trace_warning( $level, $message, $file, $line );
			}
			return $earlier && $earlier( $level, $message, $file, $line );
		}
	);
	register_shutdown_function( __NAMESPACE__ . '\trace_fatal' );
} )();
