<?php
/**
 * The widgets, on the pages that have room for them.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

if ( wp_rig()->is_primary_sidebar_active() ) {
	wp_rig()->print_styles( 'wp-rig-sidebar', 'wp-rig-widgets' );

	printf( '<aside id="secondary" class="primary-sidebar widget-area" aria-label="%s">', esc_attr__( 'Sidebar', 'wp-rig' ) );
	wp_rig()->display_primary_sidebar();
	echo '</aside>';
}
