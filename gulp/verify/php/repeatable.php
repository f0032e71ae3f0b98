<?php
/**
 * Makes chance fall the same way in every request, so that two sites can be compared.
 */

mt_srand( 1 );
add_filter( 'posts_orderby', fn( $order ) => preg_replace( '/RAND\(\)/i', "( {$GLOBALS['wpdb']->posts}.ID * 7919 % 101 )", $order ), PHP_INT_MAX );

if ( ! function_exists( 'wp_rand' ) ) {
	/**
	 * @param int|null $min Either limit may be the greater, as in WordPress's own.
	 * @param int|null $max
	 */
	function wp_rand( $min = null, $max = null ): int {
		$limits = array( (int) $min, (int) ( $max ?? mt_getrandmax() ) );
		return abs( mt_rand( min( $limits ), max( $limits ) ) );
	}
}
