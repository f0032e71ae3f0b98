<?php
/**
 * Gives a new site something to show. It runs once, and needs no theme. $input has the pictures: PNGs in base64, by name.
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

/** Adds a picture to the media library. */
function picture( string $name, string $png ): int {
	$file = wp_upload_bits( sanitize_title( $name ) . '.png', null, base64_decode( $png ) )['file'];
	$id   = wp_insert_attachment( array( 'post_title' => $name, 'post_excerpt' => $name, 'post_mime_type' => 'image/png' ), $file );
	update_post_meta( $id, '_wp_attachment_image_alt', $name );
	wp_update_attachment_metadata( $id, wp_generate_attachment_metadata( $id, $file ) );
	return $id;
}

function image( int $id, string $align = '' ): string {
	$size   = in_array( $align, array( 'left', 'right' ), true ) ? 'medium' : 'large';
	$class  = 'wp-block-image' . ( $align ? " align$align" : '' ) . " size-$size";
	$name   = get_post( $id )->post_title;
	$source = wp_get_attachment_image_url( $id, $size );
	$html   = "<figure class=\"$class\"><img src=\"$source\" alt=\"$name\" class=\"wp-image-$id\"/><figcaption class=\"wp-element-caption\">$name</figcaption></figure>";
	return block( 'image', $html, array_filter( array( 'id' => $id, 'sizeSlug' => $size, 'align' => $align ) ) );
}

function core_blocks( int $wide, int $tall ): string {
	$text   = paragraph( 'Sand, weed and a line of shells mark where the water stood this morning. By evening the line will have moved, and the gulls with it.' );
	$column = block( 'column', "<div class=\"wp-block-column\">$text</div>" );
	$source = wp_get_attachment_url( $wide );
	$levels = array_map( fn( $level ) => block( 'heading', "<h$level class=\"wp-block-heading\">A heading of level $level</h$level>", array( 'level' => $level ) ), range( 2, 6 ) );
	return implode( $text, $levels )
		. image( $tall, 'left' ) . $text . $text . image( $tall, 'right' ) . $text . $text . image( $wide, 'wide' ) . image( $wide, 'full' )
		. block( 'gallery', '<figure class="wp-block-gallery has-nested-images columns-default is-cropped">' . image( $wide ) . image( $tall ) . '</figure>', array( 'linkTo' => 'none' ) )
		. block( 'cover', "<div class=\"wp-block-cover\"><span aria-hidden=\"true\" class=\"wp-block-cover__background has-background-dim\"></span><img class=\"wp-block-cover__image-background wp-image-$wide\" alt=\"\" src=\"$source\" data-object-fit=\"cover\"/><div class=\"wp-block-cover__inner-container\">$text</div></div>", array( 'url' => $source, 'id' => $wide, 'dimRatio' => 50 ) )
		. block( 'columns', "<div class=\"wp-block-columns\">$column$column$column</div>" )
		. block( 'group', "<div class=\"wp-block-group\">$text</div>" )
		. block( 'pullquote', '<figure class="wp-block-pullquote"><blockquote><p>Go out with the tide, and come back before it.</p><cite>The harbour master</cite></blockquote></figure>' )
		. block( 'details', "<details class=\"wp-block-details\"><summary>What the tide leaves</summary>$text</details>" )
		. block( 'preformatted', "<pre class=\"wp-block-preformatted\">high  03:25\nlow   09:40</pre>" )
		. block( 'separator', '<hr class="wp-block-separator has-alpha-channel-opacity"/>' )
		. '<!-- wp:search {"label":"Search","buttonText":"Search"} /--><!-- wp:latest-posts /--><!-- wp:categories /--><!-- wp:tag-cloud /-->';
}

function add_content( array $pictures ): array {
	// WordPress's own first post and page make way, unless someone has worked on them.
	foreach ( array_filter( array( get_post( 1 ), get_post( 2 ) ) ) as $first ) {
		if ( $first->post_modified === $first->post_date ) {
			wp_delete_post( $first->ID, true );
		}
	}
	$notes = array( 'post_category' => array( wp_create_category( 'Field notes' ) ), 'tags_input' => array( 'tides', 'walking' ) );

	$wide    = picture( 'The bay at low tide', $pictures['low-tide'] );
	$tall    = picture( 'The lighthouse at dusk', $pictures['lighthouse'] );
	$harbour = picture( 'The harbour in the evening', $pictures['harbour'] );

	// With the three below, these are more than the ten posts of a page.
	foreach ( range( 1, 9 ) as $week ) {
		$picture = $week % 2 ? array() : array( 'meta_input' => array( '_thumbnail_id' => $week % 4 ? $tall : $harbour ) );
		publish( "Tide diary, week $week", paragraph( 'Wind from the west, and a little more sand on the slipway than last week.' ), 100 - 7 * $week, $notes + $picture );
	}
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
		$notes + array( 'meta_input' => array( '_thumbnail_id' => $wide ) )
	);
	$answer = comment( $post, 'The author', 'Yes, if it does not mind mud.', comment( $post, 'A reader', 'Can a dog make the crossing?' ) );
	comment( $post, 'A reader', 'It likes nothing better.', $answer );
	comment( $post, 'Another reader', 'We went on Sunday and came back with dry feet.' );

	$page = publish( 'About', paragraph( 'This site is for trying out your theme. Change what you like: it is kept between runs.' ), 30, array( 'post_type' => 'page' ) );
	$blocks = publish( 'Blocks', core_blocks( $wide, $tall ), 30, array( 'post_type' => 'page' ) );
	return array( $page, $blocks, $post, $notes['post_category'][0] );
}

function add_menu( int $page, int $blocks, int $post, int $category ): void {
	$menu = wp_create_nav_menu( 'Main menu' );
	if ( is_wp_error( $menu ) ) {
		return;
	}
	$add = fn( array $item ) => wp_update_nav_menu_item( $menu, 0, $item + array( 'menu-item-status' => 'publish' ) );
	$add( array( 'menu-item-title' => 'Home', 'menu-item-url' => home_url( '/' ) ) );
	$notes = $add( array( 'menu-item-type' => 'taxonomy', 'menu-item-object' => 'category', 'menu-item-object-id' => $category ) );
	$walk  = $add( array( 'menu-item-type' => 'post_type', 'menu-item-object' => 'post', 'menu-item-object-id' => $post, 'menu-item-parent-id' => $notes ) );
	$add( array( 'menu-item-type' => 'post_type', 'menu-item-object' => 'page', 'menu-item-object-id' => $page ) );
	$add( array( 'menu-item-type' => 'post_type', 'menu-item-object' => 'page', 'menu-item-object-id' => $blocks ) );
	$add( array( 'menu-item-title' => 'Comments', 'menu-item-url' => get_permalink( $post ) . '#comments', 'menu-item-parent-id' => $walk ) );
}

require_once ABSPATH . 'wp-admin/includes/admin.php';

// As the administrator, whose markup is saved as it is.
wp_set_current_user( 1 );
update_option( 'themewright_has_samples', true );
update_option( 'blogdescription', 'A site to try your theme on' );
add_menu( ...add_content( $input ) );
