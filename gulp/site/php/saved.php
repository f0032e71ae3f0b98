<?php
/**
 * Lists what the Site Editor has saved over the files of a theme, for saved.ts.
 *
 * @var string $input The theme's folder name.
 */

namespace Themewright;

$query  = array( 'numberposts' => -1, 'orderby' => 'ID', 'order' => 'ASC' );
$themed = array(
	'post_type' => array( 'wp_template', 'wp_template_part', 'wp_global_styles' ),
	'tax_query' => array( array( 'taxonomy' => 'wp_theme', 'field' => 'name', 'terms' => $input ) ),
);
$kinds  = array( 'wp_template' => 'template', 'wp_template_part' => 'part', 'wp_global_styles' => 'styles', 'wp_block' => 'pattern' );
$saved  = array();
foreach ( array_merge( get_posts( $themed + $query ), get_posts( array( 'post_type' => 'wp_block' ) + $query ) ) as $post ) {
	$kind    = $kinds[ $post->post_type ];
	$version = md5( $post->post_title . $post->post_content );
	$styles  = json_decode( $post->post_content, true );
	$values  = 0;
	$counted = array( $styles['settings'] ?? array(), $styles['styles'] ?? array() );
	array_walk_recursive( $counted, function () use ( &$values ) { ++$values; } );
	// A synced pattern that posts use stays in the site after it is pulled.
	if ( 'styles' === $kind ? $values > 0 : get_post_meta( $post->ID, '_themewright_pulled', true ) !== $version ) {
		$saved[] = array( 'id' => $post->ID, 'kind' => $kind, 'slug' => $post->post_name, 'version' => $version );
	}
}
return $saved;
