<?php
/**
 * Plugin Name: Themewright verify
 * Description: Sets a request up as its visit asks, and adds to its trace what only PHP can see.
 */

namespace Themewright;

/** Follows a request's output, to know which line wrote first and which wrote last. */
final class Output {
	public static ?array $first = null;
	public static array $last   = array();

	public static function follow(): void {
		ob_start( array( self::class, 'pass' ), 1 );
	}

	public static function pass( string $text ): string {
		if ( '' !== $text ) {
			self::$last    = debug_backtrace( DEBUG_BACKTRACE_IGNORE_ARGS, 30 );
			self::$first ??= self::$last;
		}
		return $text;
	}

	public static function expect_none(): void {
		if ( self::$first ) {
			trace( 'early-output', '', self::$first );
		}
	}
}

/** Reads what WordPress keeps private. A later version that lacks it gives nothing. */
function peek( object $owner, string $property ): array {
	return ( fn() => $this->$property ?? array() )->call( $owner );
}

/**
 * What is tried: its plugins, each as folder/file.php, and the folders of all of it below wp-content/.
 *
 * @return string[]
 */
function own( string $what ): array {
	static $own;
	$own ??= get_option( 'themewright_tried' ) ?: array();
	return $own[ $what ] ?? array();
}

function has_own_theme(): bool {
	return in_array( 'themes/' . get_stylesheet(), own( 'folders' ), true );
}

/** As the link on the Plugins screen does, in a request whose errors are traced. Each visit activates the next one. */
function activate_own_plugin(): void {
	$plugin = current( array_filter( own( 'plugins' ), 'is_plugin_inactive' ) );
	if ( ! $plugin || isset( $_GET['activate'] ) ) {
		return;
	}
	$result = activate_plugin( $plugin );
	if ( is_wp_error( $result ) ) {
		wp_die( $result->get_error_message() );
	}
	wp_safe_redirect( admin_url( 'plugins.php?activate=true' ) );
	exit;
}

function is_own_file( string $file ): bool {
	$holds = fn( $folder ) => 0 === strpos( wp_normalize_path( $file ), wp_normalize_path( WP_CONTENT_DIR . "/$folder/" ) );
	return (bool) array_filter( own( 'folders' ), $holds );
}

/** The theme's patterns by name, each with its file if it has one. A pattern does not say who registered it. */
function theme_patterns(): array {
	$others = array_merge( array( 'core' ), array_map( 'dirname', array_diff( get_option( 'active_plugins' ), own( 'plugins' ) ) ), has_own_theme() ? array() : array( get_stylesheet() ) );
	$found  = array();
	foreach ( peek( \WP_Block_Patterns_Registry::get_instance(), 'registered_patterns' ) as $name => $pattern ) {
		$file = $pattern['filePath'] ?? $pattern['file_path'] ?? '';
		if ( $file ? is_own_file( $file ) : ! array_filter( $others, fn( $other ) => 0 === strpos( $name, $other ) ) ) {
			$found[ $name ] = $file;
		}
	}
	return $found;
}

/** @param array<string, array{src: mixed, deps: string[]}> $registered */
function trace_missing_handles( string $type, array $queue, array $registered ): void {
	$wanted = array_fill_keys( $queue, null );
	// The list grows while it is walked.
	for ( reset( $wanted ); null !== key( $wanted ); next( $wanted ) ) {
		list( $handle, $by ) = array( (string) key( $wanted ), current( $wanted ) );
		if ( isset( $registered[ $handle ] ) ) {
			$wanted += array_fill_keys( $registered[ $handle ]['deps'], $handle );
		} else {
			trace( 'handle', $type, array(), compact( 'handle', 'by' ) + array( 'src' => (string) ( $registered[ $by ?? '' ]['src'] ?? '' ) ) );
		}
	}
}

function check_handles(): void {
	foreach ( array( 'script' => wp_scripts(), 'style' => wp_styles() ) as $type => $list ) {
		$queue = array_merge( $list->queue, array_keys( ( fn() => $this->queued_before_register ?? array() )->bindTo( $list, \WP_Dependencies::class )() ) );
		trace_missing_handles( $type, $queue, array_map( 'get_object_vars', $list->registered ) );
	}
	if ( function_exists( 'wp_script_modules' ) ) {
		$modules = peek( wp_script_modules(), 'registered' );
		$queue   = array_merge( peek( wp_script_modules(), 'queue' ), array_keys( array_filter( $modules, fn( $module ) => $module['enqueue'] ?? false ) ) );
		trace_missing_handles( 'script module', $queue, array_map( fn( $module ) => $module + array( 'deps' => array_column( $module['dependencies'], 'id' ) ), $modules ) );
	}
}

function watch_request( array $visit ): void {
	$GLOBALS['themewright_address'] = $visit['label'];
	// PHP's own limit comes first, because it names the line that it stopped at.
	set_time_limit( max( 1, intdiv( $visit['timeout'], 2 ) ) );

	add_action( 'load-plugins.php', __NAMESPACE__ . '\activate_own_plugin' );

	Output::follow();
	// Since 6.9, WordPress holds the whole template back in a buffer of its own.
	add_action( 'wp_before_include_template', array( Output::class, 'follow' ), PHP_INT_MAX );
	foreach ( array( 'wp_loaded', 'admin_init', 'template_redirect' ) as $hook ) {
		add_action( $hook, array( Output::class, 'expect_none' ), PHP_INT_MAX );
	}
	add_action( 'wp_footer', fn() => trace( 'footer', '', array() ), PHP_INT_MAX );
	add_action( 'shutdown', fn() => trace( 'end', '', Output::$last ), PHP_INT_MIN );
	add_filter(
		'wp_die_handler',
		function ( $handler ) {
			trace( 'died', '', debug_backtrace( DEBUG_BACKTRACE_IGNORE_ARGS ) );
			return $handler;
		}
	);

	add_action( 'shutdown', fn() => ( did_action( 'wp_footer' ) || did_action( 'admin_print_footer_scripts' ) ) && check_handles() );
	// Since 6.9.1 WordPress has a notice for these, which does not say whose they are.
	add_filter( 'doing_it_wrong_trigger_error', fn( $is_on, $name, $message ) => $is_on && ! strpos( $message, 'dependencies that are not registered' ), 10, 3 );
}

function arrange_request( array $visit ): void {
	foreach ( $visit['options'] ?? array() as $name => $value ) {
		add_filter( "pre_option_$name", fn() => $value );
	}
	if ( $visit['isRtl'] ?? false ) {
		// WordPress takes the direction from its language pack, which is not loaded.
		$GLOBALS['text_direction'] = 'rtl';
		add_filter( 'locale', fn() => 'ar' );
		// WordPress would word its notices in Arabic, and each would be reported a second time.
		add_filter( 'override_load_textdomain', fn( $skip, $domain ) => $skip || 'default' === $domain, 10, 2 );
	}
	if ( $visit['showsBlocks'] ?? false ) {
		require __DIR__ . '/verify/blocks.php';
	}
	if ( $visit['recordsOutput'] ?? false ) {
		require __DIR__ . '/verify/printed.php';
	}
	if ( $visit['isRepeatable'] ?? false ) {
		require __DIR__ . '/verify/repeatable.php';
	}
}

if ( isset( $_SERVER['HTTP_X_THEMEWRIGHT_VISIT'] ) ) {
	$themewright_visit = json_decode( rawurldecode( $_SERVER['HTTP_X_THEMEWRIGHT_VISIT'] ), true );
	watch_request( $themewright_visit );
	arrange_request( $themewright_visit );
}
