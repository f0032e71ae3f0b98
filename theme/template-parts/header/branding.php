<?php
/**
 * The site's logo, title and tagline.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

// Every other page has a main heading of its own.
$wp_rig_title_tag = is_front_page() && is_home() ? 'h1' : 'p';

?>
<div class="site-branding">
	<?php the_custom_logo(); ?>

	<div class="site-identity">
		<<?php echo tag_escape( $wp_rig_title_tag ); ?> class="site-title">
			<a href="<?php echo esc_url( home_url( '/' ) ); ?>" rel="home"><?php bloginfo( 'name' ); ?></a>
		</<?php echo tag_escape( $wp_rig_title_tag ); ?>>

		<?php if ( get_bloginfo( 'description' ) || is_customize_preview() ) : ?>
			<p class="site-description"><?php bloginfo( 'description' ); ?></p>
		<?php endif; ?>
	</div>
</div>
