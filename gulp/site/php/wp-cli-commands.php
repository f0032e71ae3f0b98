<?php
/**
 * Fits WP-CLI to the embedded site: its database is SQLite, and it stores another address than the user sees.
 */

namespace Themewright;

use Automattic\WP_CLI\SQLite\Export;
use Automattic\WP_CLI\SQLite\Import;
use Automattic\WP_CLI\SQLite\SQLiteDatabaseIntegrationLoader;
use WP_CLI;

// The buffer of wp-cli.php.
ob_end_flush();

/** Loads Automattic's sqlite-command, and returns the driver that takes MySQL's statements. */
function sqlite_driver(): object {
	if ( ! cli_setting( 'sqliteCommand' ) ) {
		WP_CLI::error( 'On the embedded site, run "wp db" as a command of its own.' );
	}
	// Its own autoloader would bring a second WP-CLI.
	foreach ( array( 'SQLiteDatabaseIntegrationLoader', 'Export', 'Import' ) as $class ) {
		require_once cli_setting( 'sqliteCommand' ) . "/src/$class.php";
	}
	// The driver uses it, and these commands run before WordPress is loaded.
	require_once ABSPATH . 'wp-includes/formatting.php';
	defined( 'WP_SQLITE_AST_DRIVER' ) || define( 'WP_SQLITE_AST_DRIVER', true );
	SQLiteDatabaseIntegrationLoader::load_plugin();
	// Its own factory would switch the database to WAL.
	return new \WP_SQLite_Driver( new \WP_SQLite_Connection( array( 'path' => FQDB, 'journal_mode' => SQLITE_JOURNAL_MODE ) ), DB_NAME );
}

/**
 * Exports the database as SQL that MySQL takes too.
 *
 * [<file>]
 * : The file to write, or - for the standard output.
 *
 * [--tables=<tables>]
 * : The tables to export, with commas between them.
 *
 * [--exclude_tables=<tables>]
 * : The tables to leave out.
 *
 * [--add-drop-table]
 * : Always on.
 *
 * [--porcelain]
 * : Print only the file's name.
 */
function export_database( array $words, array $flags ): void {
	$driver = sqlite_driver();
	$export = new class( $driver ) extends Export {
		public function __construct( object $driver ) {
			$this->driver = $driver;
		}

		/** The original leaves digits unquoted, so "007" would come back as "7". */
		protected function escape_values( \PDO $pdo, $values ) {
			return implode( ',', array_map( fn( $value ) => null === $value ? 'NULL' : $this->escape_string( (string) $value ), $values ) );
		}
	};
	$export->run( $words[0] ?? 'wordpress-' . gmdate( 'Y-m-d' ) . '-' . bin2hex( random_bytes( 4 ) ) . '.sql', $flags );
}

/**
 * Runs the statements in an SQL file.
 *
 * [<file>]
 * : The file to read, or - for the standard input. Default: wordpress.sql.
 */
function import_database( array $words ): void {
	$file = $words[0] ?? 'wordpress.sql';
	if ( '-' !== $file && ! is_file( $file ) ) {
		WP_CLI::error( "Import file missing or not readable: $file" );
	}
	$driver = sqlite_driver();
	$import = new class( $driver ) extends Import {
		public function __construct( object $driver ) {
			$this->driver = $driver;
		}
	};
	$import->run( $file, array() );
	// Another site's dump must not be taken for a new site, and the next start is to move its addresses here.
	$driver->query( "INSERT IGNORE INTO wp_options ( option_name, option_value ) SELECT 'themewright_address', option_value FROM wp_options WHERE option_name = 'home'" );
	$driver->query( "INSERT IGNORE INTO wp_options ( option_name, option_value ) VALUES ( 'themewright_has_samples', '1' )" );
	@unlink( THEMEWRIGHT_FOLDER . '/ready-for-wp' );
}

/**
 * Runs one statement, in MySQL's dialect.
 *
 * [<sql>]
 * : The statement. Default: the standard input.
 *
 * [--skip-column-names]
 * : Print no heading.
 */
function query_database( array $words, array $flags ): void {
	try {
		$rows = sqlite_driver()->query( $words[0] ?? stream_get_contents( STDIN ) );
	} catch ( \Exception $error ) {
		WP_CLI::error( $error->getMessage() );
	}
	foreach ( is_array( $rows ) ? $rows : array() as $index => $row ) {
		if ( 0 === $index && empty( $flags['skip-column-names'] ) ) {
			WP_CLI::line( implode( "\t", array_keys( (array) $row ) ) );
		}
		WP_CLI::line( implode( "\t", array_map( fn( $value ) => addcslashes( (string) ( $value ?? 'NULL' ), "\\\t\n" ), (array) $row ) ) );
	}
}

function refuse( string $command, string $reason ): void {
	WP_CLI::add_hook( "before_invoke:$command", fn() => WP_CLI::error( $reason ) );
}

WP_CLI::add_hook(
	'after_add_command:db',
	function (): void {
		foreach ( array( 'export', 'import', 'query' ) as $name ) {
			WP_CLI::add_command( "db $name", __NAMESPACE__ . "\\{$name}_database", array( 'when' => 'after_wp_config_load' ) );
		}
	}
);
foreach ( array( 'create', 'drop', 'reset', 'clean' ) as $name ) {
	refuse( "db $name", 'This needs MySQL, and the embedded site runs on SQLite. To start afresh, delete .themewright/site/.' );
}
foreach ( array( 'check', 'optimize', 'repair', 'cli', 'size' ) as $name ) {
	refuse( "db $name", 'This needs MySQL, and the embedded site runs on SQLite. Use "wp db query", or open .themewright/site/database/wordpress.sqlite with sqlite3.' );
}
// It would write over wp-cli.php.
refuse( 'cli update', 'This WP-CLI cannot update itself. Name another in dev.wordpress.wpCli.' );
WP_CLI::add_hook( 'before_ssh', fn() => WP_CLI::error( 'This command is for the embedded site, but "ssh" is set in wp-cli.yml or as a flag.' ) );

/** The site stores its own server's address, which the proxy of `dev` rewrites. The proxy's would break with its port. */
function store_own_address( string $query ): string {
	static $is_planned = false;
	if ( ! $is_planned && preg_match( '/^\s*(INSERT|UPDATE|REPLACE)/i', $query ) && strpos( $query, substr( strrchr( WP_HOME, '/' ), 1 ) ) ) {
		$is_planned = true;
		require_once THEMEWRIGHT_FOLDER . '/move.php';
		add_action( 'shutdown', fn() => replace_everywhere( WP_HOME, cli_setting( 'storedAddress' ) ) );
	}
	return $query;
}

WP_CLI::add_wp_hook( 'query', __NAMESPACE__ . '\store_own_address' );
// An export says that it is from the one address, so its posts must not have the other.
foreach ( array( 'the_content_export', 'the_excerpt_export' ) as $hook ) {
	WP_CLI::add_wp_hook( $hook, fn( $text ) => str_replace( cli_setting( 'storedAddress' ), WP_HOME, $text ) );
}

// "theme list" asks wordpress.org about each theme, and WordPress warns of each request that is blocked.
foreach ( array( 'themes_api', 'plugins_api' ) as $hook ) {
	WP_CLI::add_wp_hook( $hook, fn( $answer ) => WP_HTTP_BLOCK_EXTERNAL ? new \WP_Error( 'blocked', 'This WordPress contacts no other host.' ) : $answer );
}
