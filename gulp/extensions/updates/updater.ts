// The PHP that a release gets. It declares nothing, so that any number of themes and plugins can have it.
import * as php from '../../api/php.ts';

export interface Updater {
	kind: 'theme' | 'plugin';
	slug: string;
	/** The folder's address, with its closing slash. */
	url: URL;
}

const DETAILS = `
		// Without this, "View details" would show the plugin of the same name on WordPress.org.
		add_filter(
			'plugins_api',
			static fn ( $result, string $action, object $asked ) => 'plugin_information' === $action && ( $asked->slug ?? '' ) === $slug
				? (object) ( $latest() + array( 'slug' => $slug, 'name' => $slug, 'sections' => array(), 'external' => true ) )
				: $result,
			10,
			3
		);
`;

export const updaterCode = ({ kind, slug, url }: Updater): string => `<?php
/**
 * Has wp-admin offer this ${kind}'s new versions. Themewright adds this file to the release.
 */

defined( 'ABSPATH' ) || exit;

call_user_func(
	static function ( string $slug, string $folder ): void {
		$is_ours = static fn ( string $name ): bool => explode( '/', $name )[0] === $slug;

		// Redirects are followed here, so that none can lead to plain HTTP. Anything but a whole answer gives null.
		$get = static function ( string $url, int $seconds, array $options ) use ( $folder ): ?string {
			$end = microtime( true ) + $seconds;
			for ( $hops = 0; $hops < 5 && microtime( true ) < $end && ( 0 === stripos( $url, 'https://' ) || 0 === strpos( $url, ${url.protocol === 'http:' ? php.quote(`${url.origin}/`) : '$folder'} ) ); $hops++ ) {
				$reply  = wp_remote_get( $url, $options + array( 'redirection' => 0, 'timeout' => (int) ceil( $end - microtime( true ) ) ) );
				$status = wp_remote_retrieve_response_code( $reply );
				$next   = wp_remote_retrieve_header( $reply, 'location' );
				if ( ! in_array( $status, array( 301, 302, 303, 307, 308 ), true ) || ! is_string( $next ) ) {
					return 200 === $status ? wp_remote_retrieve_body( $reply ) : null;
				}
				$url = WP_Http::make_absolute_url( $next, $url );
			}
			return null;
		};

		// WordPress's cron renews the answer twice a day, so that no screen has to wait for the host. A failure is kept too.
		$latest = static function () use ( $slug, $folder, $get ): array {
			$known = wp_doing_cron() ? false : get_site_transient( "{$slug}_${kind}_update" );
			if ( ! is_array( $known ) ) {
				$given    = json_decode( $get( "$folder$slug.update.json", 2, array( 'limit_response_size' => 20000 ) ) ?? '', true );
				$patterns = array( 'version' => '[\\w.+-]+', 'sha256' => '[\\da-f]{64}', 'package' => 'https?://[^\\s"<>]+', 'name' => '[^<>]+', 'requires' => '[\\d.]+', 'requires_php' => '[\\d.]+', 'tested' => '[\\d.]+' );
				$is_valid = static fn ( $value, $key ): bool => isset( $patterns[ $key ] ) && is_string( $value ) && preg_match( "#^{$patterns[ $key ]}$#D", $value );
				$known    = ( $given['slug'] ?? '' ) === $slug ? array_filter( $given, $is_valid, ARRAY_FILTER_USE_BOTH ) : array();
				$known    = isset( $known['version'], $known['sha256'], $known['package'] ) ? $known : array();
				set_site_transient( "{$slug}_${kind}_update", $known, DAY_IN_SECONDS );
			}
			return $known;
		};

		// "Check again" asks at once.
		add_action( 'load-update-core.php', static fn () => isset( $_GET['force-check'] ) && array_map( 'delete_site_transient', array( "{$slug}_${kind}_update", 'update_${kind}s' ) ), 1 );

		add_filter(
			'update_${kind}s_' . wp_parse_url( $folder, PHP_URL_HOST ),
			static function ( $update, array $header, string $name ) use ( $slug, $folder, $is_ours, $latest ) {
				$known = $is_ours( $name ) ? $latest() : array();
				if ( ! is_php_version_compatible( $known['requires_php'] ?? '' ) || ! is_wp_version_compatible( $known['requires'] ?? '' ) ) {
					$known['package'] = '';
				}
				return $known ? $known + array( '${kind === 'theme' ? 'theme' : 'slug'}' => $slug, 'url' => $folder ) : $update;
			},
			10,
			3
		);
${kind === 'plugin' ? DETAILS : ''}
		add_filter(
			'upgrader_pre_download',
			static function ( $reply, $package, $upgrader = null, array $about = array() ) use ( $slug, $is_ours, $get ) {
				if ( false !== $reply || ! $package || ! $is_ours( $about['${kind}'] ?? '' ) ) {
					return $reply;
				}
				$offered = (array) ( get_site_transient( 'update_${kind}s' )->response[ $about['${kind}'] ] ?? array() );
				// Not streamed to a file, which WordPress garbles where PHP lacks cURL and the answer comes in chunks.
				$zip = $get( $package, 300, array() );
				if ( null !== $zip && hash( 'sha256', $zip ) === ( $offered['sha256'] ?? '' ) ) {
					$file = wp_tempnam( $slug );
					return file_put_contents( $file, $zip ) === strlen( $zip ) ? $file : new WP_Error( 'download_failed', 'The zip could not be saved.' );
				}
				delete_site_transient( "{$slug}_${kind}_update" );
				return new WP_Error( 'download_failed', null !== $zip ? 'The download is not the zip that was announced: its SHA-256 differs. Nothing was changed.' : 'The zip could not be downloaded over HTTPS. Nothing was changed.' );
			},
			10,
			4
		);
	},
	${php.quote(slug)},
	${php.quote(url.href)}
);
`;
