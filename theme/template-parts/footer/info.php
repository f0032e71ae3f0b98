<?php
/**
 * The site's name and its small print.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

?>
<div class="site-info">
	<a class="site-info-name" href="<?php echo esc_url( home_url( '/' ) ); ?>"><?php bloginfo( 'name' ); ?></a>
	<?php the_privacy_policy_link(); ?>
	<a href="<?php echo esc_url( __( 'https://wordpress.org/', 'wp-rig' ) ); ?>"><?php esc_html_e( 'Published with WordPress', 'wp-rig' ); ?></a>
</div>
