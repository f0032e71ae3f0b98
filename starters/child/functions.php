<?php
/**
 * Loads the theme and starts it, before WordPress loads the parent. Features belong in a component under inc/.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

require __DIR__ . '/inc/autoload.php';
require __DIR__ . '/inc/functions.php';

add_action( 'after_setup_theme', static fn () => load_child_theme_textdomain( 'wp-rig', __DIR__ . '/languages' ), 1 );

wp_rig();
