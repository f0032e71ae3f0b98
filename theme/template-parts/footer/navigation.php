<?php
/**
 * The footer's menu, of one level.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

wp_nav_menu(
	array(
		'theme_location'       => 'footer',
		'container'            => 'nav',
		'container_aria_label' => __( 'Footer', 'wp-rig' ),
		'menu_class'           => 'footer-menu',
		'depth'                => 1,
		'fallback_cb'          => false,
	)
);
