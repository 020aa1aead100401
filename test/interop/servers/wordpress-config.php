<?php
define('DB_NAME', 'wp');
define('DB_USER', 'root');
define('DB_PASSWORD', '');
define('DB_HOST', 'localhost:' . getenv('DATABASE_SOCKET'));
define('DB_CHARSET', 'utf8mb4');
$table_prefix = 'wp_';

define('WP_HOME', getenv('SITE_URL'));
define('WP_SITEURL', WP_HOME);
// Elsewhere, application passwords need HTTPS.
define('WP_ENVIRONMENT_TYPE', 'local');

// It calls nobody, and sends no mail.
define('WP_HTTP_BLOCK_EXTERNAL', true);
define('DISABLE_WP_CRON', true);
function wp_mail() { return true; }

require_once ABSPATH . 'wp-settings.php';
