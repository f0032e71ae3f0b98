<?php
/**
 * Lists the visits that show all of the theme, and adds a post for each template that no sample would reach.
 *
 * @var array[] $input The posts that another site has added, which this one is to have too.
 */

namespace Themewright;

function visit( string $url, array $more = array() ): array {
	return array( 'address' => wp_make_link_relative( $url ) ) + $more;
}

/** The post with this slug, which is added if there is none. The set-up file may have removed a sample. */
function post_named( string $type, string $slug, string $template = '' ): int {
	$found = get_page_by_path( $slug, OBJECT, array( $type ) );
	if ( $found ) {
		return $found->ID;
	}
	$GLOBALS['themewright_added'][] = func_get_args();
	return wp_insert_post(
		array(
			'post_type'    => $type,
			'post_name'    => $slug,
			'post_title'   => $slug,
			'post_status'  => 'publish',
			'post_author'  => 1,
			// The same on every site, in whatever order they are added.
			'post_date'    => gmdate( 'Y-m-d H:i:s', strtotime( '2024-01-01' ) + abs( crc32( $slug ) ) % DAY_IN_SECONDS ),
			'post_content' => '<!-- wp:paragraph --><p>Low water at noon.</p><!-- /wp:paragraph -->',
			'meta_input'   => $template ? array( '_wp_page_template' => $template ) : array(),
		)
	);
}

/** The names in the template hierarchy that the theme has a file for. */
function template_names(): array {
	$files = array();
	foreach ( array( get_stylesheet_directory(), get_template_directory() ) as $folder ) {
		$files = array_merge( $files, glob( "$folder/*.php" ), glob( "$folder/templates/*.html" ) );
	}
	return array_unique( array_map( fn( $file ) => pathinfo( $file, PATHINFO_FILENAME ), array_filter( $files, __NAMESPACE__ . '\is_own_file' ) ) );
}

function template_visits(): array {
	$visits = array();
	$chosen = array();
	foreach ( array_filter( get_post_types(), 'is_post_type_viewable' ) as $type ) {
		foreach ( array_diff( array_keys( wp_get_theme()->get_page_templates( null, $type ) ), $chosen ) as $file ) {
			$chosen[] = $file;
			$visits[] = visit( get_permalink( post_named( $type, sanitize_title( "template $file" ), $file ) ) );
		}
	}
	foreach ( array_diff( template_names(), $chosen ) as $name ) {
		list( $kind, $slug ) = explode( '-', $name, 2 ) + array( '', '' );
		$is_custom           = post_type_exists( $slug ) && is_post_type_viewable( $slug ) && ! get_post_type_object( $slug )->_builtin;
		if ( 'page' === $kind && '' !== $slug && ! is_numeric( $slug ) && ! in_array( "$name.php", $chosen, true ) ) {
			$visits[] = visit( get_permalink( post_named( 'page', $slug ) ) );
		} elseif ( $is_custom && in_array( $kind, array( 'single', 'archive' ), true ) ) {
			$id       = get_posts( array( 'post_type' => $slug, 'fields' => 'ids' ) )[0] ?? post_named( $slug, 'sample' );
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

/** A post of each type that is not WordPress's own, and its archive. */
function post_type_visits(): array {
	$visits = array();
	foreach ( array_filter( get_post_types( array( '_builtin' => false ) ), 'is_post_type_viewable' ) as $type ) {
		$id     = get_posts( array( 'post_type' => $type, 'fields' => 'ids' ) )[0] ?? post_named( $type, 'sample' );
		$urls   = array_filter( array( get_permalink( $id ), get_post_type_archive_link( $type ) ) );
		$visits = array_merge( $visits, array_map( __NAMESPACE__ . '\visit', $urls ) );
	}
	return $visits;
}

/** Some of dev.wordpress.content: pages, the newest posts of each type, and a post for each template and format in use. */
function content_visits(): array {
	global $wpdb;
	$first = fn( array $query ) => get_posts( $query + array( 'fields' => 'ids', 'numberposts' => 1, 'orderby' => 'date ID' ) );
	$types = array_diff( array_filter( get_post_types(), 'is_post_type_viewable' ), array( 'attachment', 'page' ) );
	$ids   = $first( array( 'post_type' => 'page', 'numberposts' => 10, 'orderby' => 'parent menu_order ID', 'order' => 'ASC' ) );
	$urls  = array();
	foreach ( $types as $type ) {
		$found  = $first( array( 'post_type' => $type, 'numberposts' => 'post' === $type ? 5 : 1 ) );
		$ids    = array_merge( $ids, $found );
		$urls[] = $found ? get_post_type_archive_link( $type ) : false;
	}
	foreach ( $wpdb->get_col( "SELECT DISTINCT meta_value FROM $wpdb->postmeta WHERE meta_key = '_wp_page_template' ORDER BY meta_value" ) as $template ) {
		$ids = array_merge( $ids, $first( array( 'post_type' => 'any', 'meta_key' => '_wp_page_template', 'meta_value' => $template ) ) );
	}
	foreach ( get_post_format_slugs() as $format ) {
		$ids = array_merge( $ids, $first( array( 'post_format' => "post-format-$format" ) ) );
	}
	return array_map( __NAMESPACE__ . '\visit', array_values( array_unique( array_filter( array_merge( array_map( 'get_permalink', $ids ), $urls ) ) ) ) );
}

function visits(): array {
	$own   = (bool) get_option( 'themewright_content' );
	$post  = ( $own ? current( get_posts( 'fields=ids&numberposts=1&has_password=0&orderby=date ID' ) ) : 0 ) ?: post_named( 'post', 'a-walk-at-low-tide' );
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
		...( $own ? content_visits() : array( visit( get_permalink( post_named( 'page', 'blocks' ) ) ) ) ),
		...array_map( fn( $term ) => visit( get_term_link( $term ) ), array_values( array_column( $terms, null, 'taxonomy' ) ) ),
		visit( get_author_posts_url( (int) get_post( $post )->post_author ) . ( $own ? '' : ( get_option( 'permalink_structure' ) ? 'page/2/' : '&paged=2' ) ) ),
		visit( get_year_link( get_post_time( 'Y', false, $post ) ) ),
		visit( '/?s=' . ( $own ? rawurlencode( (string) strtok( wp_strip_all_tags( get_post( $post )->post_title ), ' ' ) ) : 'tide' ) ),
		visit( '/?s=nothing-has-this' ),
		visit( '/no-such-page/' ),
		visit( get_feed_link(), array( 'isFeed' => true ) ),
		...( has_own_theme() ? template_visits() : array() ),
		...( own( 'plugins' ) ? post_type_visits() : array() ),
	);
}

require_once ABSPATH . 'wp-admin/includes/admin.php';

foreach ( array_filter( own( 'plugins' ), 'is_plugin_inactive' ) as $themewright_plugin ) {
	throw new \RuntimeException( "WordPress could not activate the plugin $themewright_plugin." );
}

foreach ( $input ?? array() as $themewright_post ) {
	post_named( ...$themewright_post );
}

return array( 'visits' => array_values( array_unique( visits(), SORT_REGULAR ) ), 'added' => $GLOBALS['themewright_added'] ?? array() );
