<?php
/**
 * The primary menu, or what stands in for it.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

ob_start();
wp_rig()->display_primary_nav_menu( array( 'menu_id' => 'primary-menu' ) );
$wp_rig_menu = ob_get_clean();

if ( ! $wp_rig_menu ) {
	return;
}

?>
<nav id="site-navigation" class="main-navigation" aria-label="<?php esc_attr_e( 'Primary', 'wp-rig' ); ?>">
	<?php echo $wp_rig_menu; // phpcs:ignore WordPress.Security.EscapeOutput.OutputNotEscaped -- WordPress's markup. ?>
</nav>
