<?php
/**
 * Everything before the content.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

?>
<!doctype html>
<html <?php language_attributes(); ?>>
<head>
	<meta charset="<?php bloginfo( 'charset' ); ?>">
	<meta name="viewport" content="width=device-width, initial-scale=1">
	<?php wp_head(); ?>
</head>

<body <?php body_class(); ?>>
<?php wp_body_open(); ?>

<div id="page" class="site">
	<header id="masthead" class="site-header">
		<?php get_template_part( 'template-parts/header/image' ); ?>
		<div class="site-header-bar">
			<?php
			get_template_part( 'template-parts/header/branding' );
			get_template_part( 'template-parts/header/navigation' );
			?>
		</div>
	</header>

	<div class="site-content">
