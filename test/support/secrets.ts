// Made-up secrets, put together here so that no scanner takes this repository for a leak.
const pem = (label: string) => `-----BEGIN ${label}-----\n${'QUJD'.repeat(16)}\n-----END ${label}-----\n`;

export const PRIVATE_KEY = pem('RSA PRIVATE KEY');
export const CERTIFICATE = pem('CERTIFICATE');
export const DUMP = "-- MySQL dump 10.13\nINSERT INTO `wp_users` VALUES (1,'admin','hash');\n";
export const SCHEMA = 'CREATE TABLE {prefix}bookings (id int);\n';

export const SECRETS = {
	'backup/site.sql': '',
	'data/export.txt': DUMP,
	'header.php.save': '<?php',
	'inc/auth.json': '{"http-basic":{"example.com":{"username":"a","password":"b"}}}',
	'inc/db.php': "<?php\ndefine( 'DB_PASSWORD', 'hunter2' );",
	'inc/google.json': JSON.stringify({ type: 'service_account', private_key: PRIVATE_KEY }),
	'inc/keys/both.pem': CERTIFICATE + PRIVATE_KEY,
	'inc/keys/deploy': PRIVATE_KEY,
	'inc/keys/server.key': 'binary',
	'inc/site.sql.gz': '',
	'sftp-config.json': '{}',
	'site.wpress': '',
	'wp-config-local.php': '<?php',
};

export const LOOKALIKES = {
	'acf-json/auth.json': '{"title":"Auth"}',
	'certs/cacert.pem': CERTIFICATE,
	'certs/licence.key': pem('PUBLIC KEY'),
	'inc/backup.php': '<?php',
	'inc/parser.php': "<?php $start = '-----BEGIN RSA PRIVATE KEY-----';",
	'inc/schema.sql': SCHEMA,
	'inc/wp-config-sample.php': "<?php\ndefine( 'DB_PASSWORD', 'password_here' );",
	'js/save.js': '',
};
