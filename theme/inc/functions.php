<?php
/**
 * The functions that templates and components share.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

/**
 * Gives the template tags, as in `wp_rig()->get_version()`.
 */
function wp_rig(): Template_Tags {
	return Theme::running()->template_tags();
}

/**
 * Enqueues the sheet that the build made of a script's CSS imports, if it has any.
 *
 * @param string $handle  The script's handle or module ID.
 * @param string $path    The built script's path in the theme.
 * @param string $version The script's version, which covers its sheet.
 */
function enqueue_imported_styles( string $handle, string $path, string $version ): void {
	// The sheet lies beside its script, so a child theme's script never gets the parent's sheet.
	$folder = dirname( get_theme_file_path( $path ) );
	$sheet  = preg_replace( '/\.js$/', '.css', $path );
	$rtl    = preg_replace( '/(\.min)?\.css$/', '-rtl$0', $sheet );

	if ( is_rtl() && is_file( $folder . '/' . basename( $rtl ) ) ) {
		$sheet = $rtl;
	}
	if ( is_file( $folder . '/' . basename( $sheet ) ) ) {
		wp_enqueue_style( "{$handle}-imports", get_theme_file_uri( $sheet ), array(), $version );
	}
}

/**
 * Enqueues a built script, deferred, with the dependencies and the version that the build found, and the CSS that it imports.
 *
 * @param string   $handle       Script handle.
 * @param string   $name         Its source's path in assets/js/src/, without the extension.
 * @param string[] $dependencies Handles of the scripts that it uses as globals, which the build cannot see.
 */
function enqueue_script( string $handle, string $name, array $dependencies = array() ): void {
	$asset_file = get_theme_file_path( "assets/js/{$name}.min.asset.php" );
	if ( ! is_file( $asset_file ) ) {
		return; // The theme has not been built yet.
	}

	$asset        = require $asset_file;
	$dependencies = array_merge( $asset['dependencies'], $dependencies );

	wp_enqueue_script(
		$handle,
		get_theme_file_uri( "assets/js/{$name}.min.js" ),
		$dependencies,
		$asset['version'],
		array(
			'strategy'  => 'defer',
			'in_footer' => true,
		)
	);

	enqueue_imported_styles( $handle, "assets/js/{$name}.min.js", $asset['version'] );

	// Setting translations loads wp-i18n, so only a script that uses it gets them.
	if ( in_array( 'wp-i18n', $dependencies, true ) ) {
		wp_set_script_translations( $handle, 'wp-rig', get_template_directory() . '/languages' );
	}
}

/**
 * Enqueues a script module that a `modules` pipeline built, as enqueue_script() does a script.
 *
 * @param string $id   Module ID.
 * @param string $path The built file's path in the theme, such as 'assets/modules/gallery.min.js'.
 */
function enqueue_module( string $id, string $path ): void {
	$asset_file = get_theme_file_path( preg_replace( '/\.js$/', '', $path ) . '.asset.php' );
	if ( ! is_file( $asset_file ) ) {
		return; // The theme has not been built yet.
	}

	$asset = require $asset_file;
	wp_enqueue_script_module( $id, get_theme_file_uri( $path ), $asset['dependencies'], $asset['version'] );
	enqueue_imported_styles( $id, $path, $asset['version'] );
}
