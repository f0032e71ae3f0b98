<?php
/**
 * Lists the visits that show all of the theme, and adds a post for each template that no sample would reach.
 */

namespace Themewright;

function visit( string $url, array $more = array() ): array {
	return array( 'address' => wp_make_link_relative( $url ) ) + $more;
}

function add_post( string $type, string $slug, array $more = array() ): int {
	$post = array( 'post_type' => $type, 'post_name' => $slug, 'post_title' => $slug, 'post_status' => 'publish', 'post_author' => 1 );
	return wp_insert_post( $more + $post + array( 'post_content' => '<!-- wp:paragraph --><p>Low water at noon.</p><!-- /wp:paragraph -->' ) );
}

/** The set-up file may have removed a sample. */
function post_named( string $type, string $slug ): int {
	return get_page_by_path( $slug, OBJECT, array( $type ) )->ID ?? add_post( $type, $slug );
}

/** The names in the template hierarchy that the theme has a file for. */
function template_names(): array {
	$files = array_merge( glob( get_stylesheet_directory() . '/*.php' ), glob( get_stylesheet_directory() . '/templates/*.html' ) );
	return array_map( fn( $file ) => pathinfo( $file, PATHINFO_FILENAME ), $files );
}

function template_visits(): array {
	$visits = array();
	$chosen = array();
	foreach ( array_filter( get_post_types(), 'is_post_type_viewable' ) as $type ) {
		foreach ( array_diff( array_keys( wp_get_theme()->get_page_templates( null, $type ) ), $chosen ) as $file ) {
			$chosen[] = $file;
			$id       = add_post( $type, sanitize_title( "template $file" ), array( 'meta_input' => array( '_wp_page_template' => $file ) ) );
			$visits[] = visit( get_permalink( $id ) );
		}
	}
	foreach ( array_diff( template_names(), $chosen ) as $name ) {
		list( $kind, $slug ) = explode( '-', $name, 2 ) + array( '', '' );
		$is_custom           = post_type_exists( $slug ) && is_post_type_viewable( $slug ) && ! get_post_type_object( $slug )->_builtin;
		if ( 'page' === $kind && '' !== $slug && ! is_numeric( $slug ) && ! in_array( "$name.php", $chosen, true ) ) {
			$visits[] = visit( get_permalink( post_named( 'page', $slug ) ) );
		} elseif ( $is_custom && in_array( $kind, array( 'single', 'archive' ), true ) ) {
			$id       = get_posts( array( 'post_type' => $slug, 'fields' => 'ids' ) )[0] ?? add_post( $slug, 'sample' );
			$visits[] = visit( 'archive' === $kind && get_post_type_archive_link( $slug ) ? get_post_type_archive_link( $slug ) : get_permalink( $id ) );
		} elseif ( in_array( $name, array( 'image', 'attachment' ), true ) ) {
			$pictures = get_posts( array( 'post_type' => 'attachment', 'numberposts' => 1 ) );
			$options  = array( 'wp_attachment_pages_enabled' => '1' );
			$visits   = array_merge( $visits, array_map( fn( $picture ) => visit( get_permalink( $picture ), array( 'options' => $options ) ), $pictures ) );
		} elseif ( 'front-page' === $name && 'posts' === get_option( 'show_on_front' ) ) {
			$options  = array( 'show_on_front' => 'page', 'page_on_front' => post_named( 'page', 'about' ), 'page_for_posts' => post_named( 'page', 'blog' ) );
			$visits[] = visit( '/', array( 'as' => 'with a static front page', 'options' => $options ) );
			$visits[] = visit( get_permalink( $options['page_for_posts'] ), array( 'as' => 'as the posts page', 'options' => $options ) );
		}
	}
	return $visits;
}

function visits(): array {
	$post  = post_named( 'post', 'a-walk-at-low-tide' );
	$admin = array( 'isAdmin' => true );
	$terms = wp_get_object_terms( $post, array( 'category', 'post_tag' ) );
	return array(
		// The slowest come first, so that none is left to run alone at the end.
		visit( "/wp-admin/post.php?post=$post&action=edit", $admin ),
		visit( wp_is_block_theme() ? '/wp-admin/site-editor.php' : '/wp-admin/customize.php', $admin ),
		visit( '/wp-admin/', $admin ),
		visit( get_permalink( $post ), array( 'as' => 'with every pattern and block', 'showsBlocks' => true ) ),
		visit( '/' ),
		visit( '/', array( 'as' => 'right to left', 'isRtl' => true ) ),
		visit( get_permalink( $post ) ),
		visit( get_permalink( post_named( 'page', 'blocks' ) ) ),
		...array_map( fn( $term ) => visit( get_term_link( $term ) ), array_values( array_column( $terms, null, 'taxonomy' ) ) ),
		visit( get_author_posts_url( 1 ) . ( get_option( 'permalink_structure' ) ? 'page/2/' : '&paged=2' ) ),
		visit( get_year_link( get_post_time( 'Y', false, $post ) ) ),
		visit( '/?s=tide' ),
		visit( '/?s=nothing-has-this' ),
		visit( '/no-such-page/' ),
		visit( get_feed_link() ),
		...template_visits(),
	);
}

require_once ABSPATH . 'wp-admin/includes/admin.php';

return visits();
