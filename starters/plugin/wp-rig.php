<?php
/**
 * Plugin Name: WP Rig
 * Description: The post types, blocks and settings that a site keeps when its theme changes.
 * Author: The WP Rig Contributors
 * Version: 1.0.0
 * Requires at least: 6.5
 * Requires PHP: 7.4
 * License: GPL-2.0-or-later
 * License URI: https://www.gnu.org/licenses/gpl-2.0.html
 * Text Domain: wp-rig
 * Domain Path: /languages
 * Update URI: false
 *
 * Features belong in a component under inc/.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

defined( 'ABSPATH' ) || exit;

const MAIN_FILE = __FILE__;

require __DIR__ . '/inc/autoload.php';

( new Plugin() )->initialize();
