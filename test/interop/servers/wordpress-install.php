<?php
// Usage: php wordpress-install.php USER APPLICATION_PASSWORD, in the folder that holds www.
[, $login, $password] = $argv;
define('WP_INSTALLING', true);
$_SERVER['HTTP_HOST'] = '127.0.0.1';
require 'www/wp-load.php';
require ABSPATH . 'wp-admin/includes/upgrade.php';

wp_install('Test', 'admin', 'admin@example.org', false, '', wp_generate_password());
update_option('permalink_structure', '/%postname%/');

// The forms act as an author. The tests read back as the administrator, who sees comments that wait.
$author = wp_insert_user(['user_login' => $login, 'user_pass' => wp_generate_password(), 'role' => 'author']);
add_filter('random_password', fn () => $password);
foreach ([1, $author] as $user) {
  WP_Application_Passwords::create_new_application_password($user, ['name' => 'formsink']);
}
