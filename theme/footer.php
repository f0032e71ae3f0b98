<?php
/**
 * Everything after the content.
 *
 * @package wp_rig
 */

namespace WP_Rig\WP_Rig;

?>
	</div>

	<footer id="colophon" class="site-footer">
		<?php
		get_template_part( 'template-parts/footer/navigation' );
		get_template_part( 'template-parts/footer/info' );
		?>
	</footer>
</div>

<?php wp_footer(); ?>
</body>
</html>
