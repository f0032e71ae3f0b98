<?php
/**
 * Gives a new site something to show. It runs once, with the theme loaded, so that menus and widgets find their places.
 */

namespace Themewright;

function block( string $name, string $html, array $attributes = array() ): string {
	$json = $attributes ? wp_json_encode( $attributes ) . ' ' : '';
	return "<!-- wp:$name $json-->\n$html\n<!-- /wp:$name -->\n\n";
}

function paragraph( string $text ): string {
	return block( 'paragraph', "<p>$text</p>" );
}

function heading( string $text ): string {
	return block( 'heading', "<h2 class=\"wp-block-heading\">$text</h2>" );
}

function publish( string $title, string $content, int $days_ago, array $more = array() ): int {
	$date = gmdate( 'Y-m-d H:i:s', time() - $days_ago * DAY_IN_SECONDS );
	$post = array( 'post_title' => $title, 'post_content' => $content, 'post_status' => 'publish', 'post_date' => $date );
	return wp_insert_post( wp_slash( $more + $post + array( 'post_author' => 1 ) ) );
}

function comment( int $post, string $author, string $text, int $parent = 0 ): int {
	return wp_insert_comment(
		array( 'comment_post_ID' => $post, 'comment_author' => $author, 'comment_content' => $text, 'comment_parent' => $parent )
	);
}

function add_content(): array {
	// WordPress's own first post and page make way, unless someone has worked on them.
	foreach ( array_filter( array( get_post( 1 ), get_post( 2 ) ) ) as $first ) {
		if ( $first->post_modified === $first->post_date ) {
			wp_delete_post( $first->ID, true );
		}
	}
	$notes = array( 'post_category' => array( wp_create_category( 'Field notes' ) ), 'tags_input' => array( 'tides', 'walking' ) );

	publish( 'Fog', paragraph( 'Nothing to see today, which makes this a very short post.' ), 21, $notes );
	publish(
		'A title long enough to wrap onto a second line, and on a narrow screen perhaps onto a third or a fourth',
		paragraph( 'The path to the lighthouse is longer than the map admits. It doubles back twice, and crosses the same stream three times.' )
		. block( 'more', '<!--more-->' )
		. paragraph( 'Archives that honour the More block stop before this paragraph.' ),
		9,
		$notes
	);
	$items = array_map( fn( $item ) => block( 'list-item', "<li>$item</li>" ), array( 'Boots that can get wet', 'A tide table', 'More time than you think' ) );
	$post  = publish(
		'A walk at low tide',
		paragraph( 'Twice a day the sea leaves the harbour, and for a few hours you can walk to the island. This post holds the usual things: <strong>bold</strong>, <em>italic</em>, <code>code</code> and <a href="/about/">a link</a>.' )
		. heading( 'What to bring' )
		. block( 'list', '<ul>' . implode( '', $items ) . '</ul>' )
		. block( 'quote', '<blockquote class="wp-block-quote">' . paragraph( 'The water comes back faster than it left.' ) . '<cite>A sign on the causeway</cite></blockquote>' )
		. heading( 'When to go' )
		. block( 'table', '<figure class="wp-block-table"><table><thead><tr><th>Day</th><th>Low water</th><th>Turn back by</th></tr></thead><tbody><tr><td>Saturday</td><td>09:40</td><td>11:10</td></tr><tr><td>Sunday</td><td>10:30</td><td>12:00</td></tr></tbody></table></figure>', array( 'hasFixedLayout' => false ) )
		. block( 'code', '<pre class="wp-block-code"><code>turn_back = low_water + 90 minutes</code></pre>' )
		. block( 'buttons', '<div class="wp-block-buttons">' . block( 'button', '<div class="wp-block-button"><a class="wp-block-button__link wp-element-button" href="/about/">About this site</a></div>' ) . '</div>' ),
		1,
		$notes
	);
	comment( $post, 'The author', 'Yes, if it does not mind mud.', comment( $post, 'A reader', 'Can a dog make the crossing?' ) );
	comment( $post, 'Another reader', 'We went on Sunday and came back with dry feet.' );

	$page = publish( 'About', paragraph( 'This site is for trying out your theme. Change what you like: it is kept between runs.' ), 30, array( 'post_type' => 'page' ) );
	return array( $page, $post, $notes['post_category'][0] );
}

function add_menu( int $page, int $post, int $category ): void {
	$menu = wp_create_nav_menu( 'Main menu' );
	if ( is_wp_error( $menu ) ) {
		return;
	}
	$add = fn( array $item ) => wp_update_nav_menu_item( $menu, 0, $item + array( 'menu-item-status' => 'publish' ) );
	$add( array( 'menu-item-title' => 'Home', 'menu-item-url' => home_url( '/' ) ) );
	$notes = $add( array( 'menu-item-type' => 'taxonomy', 'menu-item-object' => 'category', 'menu-item-object-id' => $category ) );
	$add( array( 'menu-item-type' => 'post_type', 'menu-item-object' => 'post', 'menu-item-object-id' => $post, 'menu-item-parent-id' => $notes ) );
	$add( array( 'menu-item-type' => 'post_type', 'menu-item-object' => 'page', 'menu-item-object-id' => $page ) );

	$location = array_key_first( get_registered_nav_menus() );
	if ( null !== $location && ! has_nav_menu( $location ) ) {
		set_theme_mod( 'nav_menu_locations', array( $location => $menu ) + get_nav_menu_locations() );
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

require_once ABSPATH . 'wp-admin/includes/taxonomy.php';

update_option( 'themewright_has_samples', true );
update_option( 'blogdescription', 'A site to try your theme on' );
add_menu( ...add_content() );
place_widgets();
flush_rewrite_rules( false );
