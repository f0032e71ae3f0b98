<?php
/**
 * Activates a plugin, and returns WordPress's reason if it will not.
 *
 * @var string $input The plugin, as folder/file.php.
 */

require_once ABSPATH . 'wp-admin/includes/admin.php';

wp_set_current_user( 1 );
$themewright_result = activate_plugin( $input );
return is_plugin_active( $input ) ? null : html_entity_decode( wp_strip_all_tags( $themewright_result->get_error_message() ) );
