<?php
/**
 * Visits each place where the site stores a name from the theme's code, for stored-names.ts. It returns the
 * names that it found, and replaces those that it was given. Prose is never looked at. What WordPress files under the
 * name of the theme's folder is left to move.php.
 *
 * @var array{hints: string[], names: array{0: string, 1: string, 2: string}[]} $input
 */

namespace Themewright;

require_once THEMEWRIGHT_FOLDER . '/move.php';

/** Renames inside stored values, and leaves all their other bytes as they are. */
final class Stored_Names {
	/** The ends of the keys and attributes under which a single word is an author's text, an address or an upload. */
	private const TYPED = '/(content|text|title|label|caption|alt|placeholder|description|citation|blogname|nickname|_name|url|href|link|src|srcset|file|original_image|^theme)$/i';

	/** @var array<string, string[]> Each as its kind and its name. */
	public array $found = array();

	/** @var array<string, string> */
	private array $table = array();
	private string $hint;
	private string $theme;

	public function __construct( array $hints, array $names, string $theme ) {
		$this->hint  = '/' . implode( '|', array_map( fn( $hint ) => preg_quote( $hint, '/' ), $hints ) ) . '/';
		$this->theme = $theme;
		foreach ( $names as list( $kind, $from, $to ) ) {
			$this->table[ "$kind $from" ] = $to;
		}
	}

	public function name( string $kind, string $name ): string {
		if ( ! preg_match( $this->hint, $name ) || preg_match( '/\s/', $name ) ) {
			return $name;
		}
		$this->found[ "$kind $name" ] = array( $kind, $name );
		return $this->table[ "$kind $name" ] ?? $name;
	}

	/** Any stored text. `$key` is what it is stored under. */
	public function text( string $text, string $key ): string {
		if ( ! preg_match( $this->hint, $text ) ) {
			return $text;
		}
		if ( is_serialized( $text ) ) {
			$at      = 0;
			$renamed = $this->serialised( $text, $at, $key );
			return strlen( $text ) === $at ? $renamed : $text;
		}
		if ( is_array( json_decode( $text, true ) ) ) {
			return $this->json( $text, $key );
		}
		$address = '#(/wp-content/themes/' . preg_quote( $this->theme, '#' ) . '/)([\w./-]+)#';
		$text    = self::replace( $address, fn( $found ) => $found[1] . $this->name( 'path', $found[2] ), $text );
		if ( preg_match( '/^(class|className|_menu_item_classes)$/', $key ) ) {
			return self::replace( '/\S+/', fn( $found ) => $this->name( 'key', $found[0] ), $text );
		}
		if ( preg_match( '/^(css|style)$/', $key ) && strpbrk( $text, '{:' ) || 0 === strpos( $text, 'var(--' ) ) {
			return $this->css( $text );
		}
		if ( preg_match( '#^[\w/|:.\\\\-]+$#', $text ) ) {
			return preg_match( self::TYPED, $key ) ? $text : $this->name( 'value', $text );
		}
		return $this->markup( $text );
	}

	private static function replace( string $pattern, callable $change, string $text ): string {
		$result = preg_replace_callback( $pattern, $change, $text );
		if ( null === $result ) {
			throw new \RuntimeException( 'A stored text is too large to be searched for names.' );
		}
		return $result;
	}

	/** One value from `$at` on. It is not unserialised, because the classes of its objects are not loaded. */
	private function serialised( string $text, int &$at, ?string $key ): string {
		if ( ! preg_match( '/\G(?:([sOE]):(\d+):"|a:|[bidrR]:[^;]*;|N;)/', $text, $start, 0, $at ) ) {
			$at = strlen( $text ) + 1;
			return '';
		}
		$at    += strlen( $start[0] );
		$result = $start[0];
		if ( isset( $start[1] ) ) {
			$old    = (string) substr( $text, $at, (int) $start[2] );
			$new    = 's' === $start[1] && null !== $key ? $this->text( $old, $key ) : $this->name( 'key', $old );
			$result = "$start[1]:" . strlen( $new ) . ":\"$new" . substr( $text, $at + strlen( $old ), 2 );
			$at    += strlen( $old ) + 2;
		}
		if ( strpbrk( $start[0][0], 'aO' ) && preg_match( '/\G(\d+):\{/', $text, $count, 0, $at ) ) {
			$at     += strlen( $count[0] );
			$result .= $count[0];
			for ( $left = (int) $count[1]; $left > 0 && $at < strlen( $text ); $left-- ) {
				$name    = $this->serialised( $text, $at, null );
				$result .= $name . $this->serialised( $text, $at, preg_match( '/^s:\d+:"(.*)";$/s', $name, $inner ) ? $inner[1] : (string) $key );
			}
			++$at;
			$result .= '}';
		}
		return $result;
	}

	private function json( string $json, string $key ): string {
		$rename = function ( array $found ) use ( &$key ): string {
			$old = json_decode( $found[1] );
			if ( ! is_string( $old ) ) {
				return $found[0];
			}
			$key = isset( $found[2] ) ? $old : $key;
			$new = isset( $found[2] ) ? $this->name( 'key', $old ) : $this->text( $old, $key );
			return $new === $old ? $found[0] : substr( serialize_block_attributes( array( $new ) ), 1, -1 ) . ( $found[2] ?? '' );
		};
		return self::replace( '/("(?:[^"\\\\]++|\\\\.)*+")(\s*:)?/s', $rename, $json );
	}

	/** Classes and custom properties, outside strings, comments and addresses. */
	private function css( string $css ): string {
		$pattern = '#"[^"]*"|\'[^\']*\'|/\*.*?\*/|url\([^)]*\)|((?<=\.)[\w-]+|--[\w-]+)#s';
		return self::replace( $pattern, fn( $found ) => isset( $found[1] ) ? $this->name( 'key', $found[1] ) : $found[0], $css );
	}

	/** Block delimiters, the attributes of tags, and the names of shortcodes. */
	private function markup( string $html ): string {
		$block     = '(<!--\s+/?wp:)([\w/-]+)(\s+)(\{.*?\}(?=\s+/?-->))?';
		$tag       = '(<[a-z][\w-]*\s(?:[^<>"\']++|"[^"]*+"|\'[^\']*+\')*+>)';
		$shortcode = '(?<!\[)(\[/?)([\w-]+)(?=[\s/\]])';
		$attribute = fn( $found ) => $this->name( 'key', $found[1] ) . "=$found[2]" . $this->text( $found[3], $found[1] ) . $found[2];
		$rename    = function ( array $found ) use ( $attribute ): string {
			if ( isset( $found[7] ) ) {
				return $found[6] . $this->name( 'value', $found[7] );
			}
			if ( isset( $found[5] ) ) {
				return self::replace( '/([\w:-]+)=(["\'])(.*?)\2/s', $attribute, $found[5] );
			}
			return $found[1] . $this->name( 'key', $found[2] ) . $found[3] . $this->json( $found[4] ?? '', '' );
		};
		return self::replace( "#$block|$tag|$shortcode#s", $rename, $html );
	}
}

/** Gives each row of a table to `$change`, and saves the columns that this changes. */
function update_rows( string $table, string $id, string $columns, callable $change ): void {
	global $wpdb;
	foreach ( rows_of( $table, $id, $columns ) as $row ) {
		$row     = array_map( 'strval', $row );
		$changed = array_diff_assoc( $change( $row ), $row );
		if ( $changed && false === $wpdb->update( $table, $changed, array( $id => $row[ $id ] ) ) ) {
			throw new \RuntimeException( "A row of $table could not be saved: $wpdb->last_error" );
		}
	}
}

function rename_stored( Stored_Names $names, string $theme ): void {
	global $wpdb;
	$post = fn( $row ) => array(
		'post_type'    => $names->name( 'key', $row['post_type'] ),
		'post_name'    => 0 === strpos( $row['post_type'], 'wp_template' ) ? $names->name( 'value', $row['post_name'] ) : $row['post_name'],
		'post_content' => $names->text( $row['post_content'], 'custom_css' === $row['post_type'] ? 'css' : 'content' ),
	);
	update_rows( $wpdb->posts, 'ID', 'post_type, post_name, post_content', $post );
	update_rows( $wpdb->term_taxonomy, 'term_taxonomy_id', 'taxonomy', fn( $row ) => array( 'taxonomy' => $names->name( 'key', $row['taxonomy'] ) ) );
	update_rows( $wpdb->comments, 'comment_ID', 'comment_type', fn( $row ) => array( 'comment_type' => $names->name( 'key', $row['comment_type'] ) ) );

	$meta = fn( $row ) => array(
		'meta_key'   => $names->name( 'key', $row['meta_key'] ),
		'meta_value' => $names->text( $row['meta_value'], $row['meta_key'] ),
	);
	foreach ( array( $wpdb->postmeta, $wpdb->termmeta, $wpdb->commentmeta, $wpdb->usermeta ) as $table ) {
		update_rows( $table, $table === $wpdb->usermeta ? 'umeta_id' : 'meta_id', 'meta_key, meta_value', $meta );
	}

	$option = function ( array $row ) use ( $names, $theme, $wpdb ): array {
		$old     = $row['option_name'];
		$is_mods = "theme_mods_$theme" === $old;
		if ( ! $is_mods && preg_match( '/^(theme_mods_|themewright_|_(site_)?transient_)|^(stylesheet|template|theme_switched|current_theme|active_plugins|recently_\w+|rewrite_rules)$/', $old ) ) {
			return array();
		}
		$new = $is_mods ? $old : $names->name( 'key', $old );
		// The renamed theme may have run here already, and saved its defaults.
		if ( $new !== $old ) {
			$wpdb->update( $wpdb->options, array( 'option_name' => "$new-replaced-" . time() ), array( 'option_name' => $new ) );
		}
		return array( 'option_name' => $new, 'option_value' => $names->text( $row['option_value'], $old ) );
	};
	update_rows( $wpdb->options, 'option_id', 'option_name, option_value', $option );
}

$folder = (string) ( get_option( 'themewright_theme' ) ?: get_option( 'stylesheet' ) );
$names  = new Stored_Names( $input['hints'], $input['names'], $folder );
// An exception ends the request, and with it the transaction.
$GLOBALS['wpdb']->query( 'START TRANSACTION' );
rename_stored( $names, $folder );
if ( $input['names'] ) {
	delete_option( 'rewrite_rules' );
}
$GLOBALS['wpdb']->query( 'COMMIT' );
return array_values( $names->found );
