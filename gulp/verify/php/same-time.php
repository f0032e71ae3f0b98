<?php
/**
 * Gives one time to all that was made while the site was set up, so that two sites show the same dates.
 *
 * @var int $input When the first of the sites was started, in seconds.
 */

$themewright_time = gmdate( 'Y-m-d H:i:s', $input );
$themewright_end  = gmdate( 'Y-m-d H:i:s' );
foreach ( array( 'post_date', 'post_modified', 'comment_date' ) as $themewright_column ) {
	$wpdb->query(
		$wpdb->prepare(
			'UPDATE %i SET %i = %s, %i = %s WHERE %i BETWEEN %s AND %s',
			'comment_date' === $themewright_column ? $wpdb->comments : $wpdb->posts,
			$themewright_column,
			get_date_from_gmt( $themewright_time ),
			"{$themewright_column}_gmt",
			$themewright_time,
			"{$themewright_column}_gmt",
			$themewright_time,
			$themewright_end
		)
	);
}
