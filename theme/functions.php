<?php
/**
 * Checks the versions, loads the theme and starts it.
 *
 * Features belong in a component under inc/. This file has to parse on any PHP, to be able to say that it is too old.
 *
 * @package wp_rig
 */

define( 'WP_RIG_MINIMUM_WP_VERSION', '6.5' );
define( 'WP_RIG_MINIMUM_PHP_VERSION', '7.4' );

if (
	version_compare( $GLOBALS['wp_version'], WP_RIG_MINIMUM_WP_VERSION, '<' ) ||
	version_compare( PHP_VERSION, WP_RIG_MINIMUM_PHP_VERSION, '<' )
) {
	require get_template_directory() . '/inc/back-compat.php';
	return;
}

require get_template_directory() . '/inc/autoload.php';
require get_template_directory() . '/inc/functions.php';

call_user_func( 'WP_Rig\WP_Rig\wp_rig' );
