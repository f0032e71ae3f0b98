<?php
/**
 * Puts a menu and the sample widgets in the places that the theme has for them. An export does not say where its menus
 * were, and a snapshot does.
 */

namespace Themewright;

function place_menu(): void {
	$menu     = wp_get_nav_menu_object( 'Main menu' ) ?: current( wp_get_nav_menus( array( 'orderby' => 'count', 'order' => 'DESC' ) ) );
	$location = array_key_first( get_registered_nav_menus() );
	if ( $menu && null !== $location && ! has_nav_menu( $location ) ) {
		set_theme_mod( 'nav_menu_locations', array( $location => $menu->term_id ) + get_nav_menu_locations() );
	}
}

/** WordPress installs five widgets, in sidebars that only its own themes have. */
function place_widgets(): void {
	$sidebar = array_key_first( $GLOBALS['wp_registered_sidebars'] );
	$placed  = wp_get_sidebars_widgets();
	if ( null === $sidebar || ! empty( $placed[ $sidebar ] ) ) {
		return;
	}
	$widgets = array( 'block-2', 'block-3', 'block-4', 'block-5', 'block-6' );
	wp_set_sidebars_widgets( array( $sidebar => $widgets ) + array_map( fn( $ids ) => array_values( array_diff( (array) $ids, $widgets ) ), $placed ) );
}

if ( 'snapshot' !== get_option( 'themewright_content' ) ) {
	place_menu();
	place_widgets();
}
flush_rewrite_rules( false );
