<?php
// One request to Debian's WordPress, configured here in place of /etc. Takes the server's port and a step.
[, $port, $step] = $argv;

define('ABSPATH', '/usr/share/wordpress/');
define('DB_HOST', "127.0.0.1:$port");
define('DB_NAME', 'app');
define('DB_USER', 'app');
define('DB_PASSWORD', 'secret');
define('DB_CHARSET', 'utf8mb4');
define('DB_COLLATE', '');
define('WP_HOME', 'http://127.0.0.1');
define('WP_SITEURL', WP_HOME);
define('WP_HTTP_BLOCK_EXTERNAL', true);
define('DISABLE_WP_CRON', true);
define('WP_INSTALLING', $step === 'install');
$table_prefix = 'wp_';
$_SERVER['HTTP_HOST'] = '127.0.0.1';

// The site sends no mail, and makes no request even to itself.
require ABSPATH . 'wp-includes/plugin.php';
add_filter('pre_wp_mail', fn() => true);
add_filter('pre_http_request', fn() => new WP_Error('offline'));
require ABSPATH . 'wp-settings.php';
require ABSPATH . 'wp-admin/includes/upgrade.php';

function install() {
    wp_install('Tides', 'admin', 'admin@example.com', false, '', 'secret');
    return ['installed' => is_blog_installed(), 'pendingChanges' => dbDelta('all', false)];
}

function publish() {
    $post = ['post_title' => 'Neap tide 🌊', 'post_status' => 'publish', 'post_author' => 1, 'post_date' => '2024-02-29 12:00:00'];
    $id = wp_insert_post($post + ['meta_input' => ['height' => 12]]);
    wp_set_post_tags($id, ['moon']);
    wp_insert_comment(['comment_post_ID' => $id, 'comment_content' => 'Low water']);
    delete_expired_transients(true);
    return get_post_status($id);
}

function read() {
    $height = ['key' => 'height', 'value' => 9, 'compare' => '>', 'type' => 'NUMERIC'];
    $query = new WP_Query(['s' => 'neap tide', 'tag' => 'moon', 'year' => 2024, 'meta_query' => [$height]]);
    return [
        'found' => $query->found_posts,
        'title' => $query->post->post_title,
        'comments' => wp_list_pluck(get_comments(['post_id' => $query->post->ID]), 'comment_content'),
        'archives' => strip_tags(wp_get_archives(['echo' => false])),
        'calendar' => strip_tags(get_calendar(true, false)),
        'users' => count_users()['total_users'],
    ];
}

$result = $step();
echo json_encode(['result' => $result, 'errors' => $EZSQL_ERROR ?? []]);
