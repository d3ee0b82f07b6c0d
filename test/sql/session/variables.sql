# User variables keep their types, and one SET reads them all before it assigns any.
SET @n = 7, @d = 1.50, @s = 'é', @when = DATE '2024-02-29'

SELECT @n / 2 > 3, @d, @S, @when, @unset
----
1 | 1.50 | é | 2024-02-29 | NULL

SET @n = 8, @before = @n; SELECT @n, @before
----
ok
8 | 7

SET @n = (SELECT 1 UNION SELECT 2)
----
error 1242 (21000)

# System variables.
SET foreign_key_checks = OFF, @@session.sql_notes = 0, LOCAL group_concat_max_len = 2 * 1024

SELECT @@foreign_key_checks, @@sql_notes, @@group_concat_max_len, @@global.foreign_key_checks
----
0 | 0 | 2048 | 1

SHOW VARIABLES LIKE 'foreign\_key%'
---- names
Variable_name | Value
foreign_key_checks | OFF

SHOW GLOBAL VARIABLES WHERE Variable_name IN ('autocommit', 'FOREIGN_KEY_CHECKS')
---- sorted
autocommit | ON
foreign_key_checks | ON

SET foreign_key_checks = DEFAULT, sql_notes = TRUE; SELECT @@foreign_key_checks, @@sql_notes
----
ok
1 | 1

SET auto_increment_increment = 70000
---- warnings
ok
warning 1292

SELECT @@auto_increment_increment
----
65535

SET foreign_key_checks = 0, autocommit = 'maybe'
----
error 1231 (42000)

SELECT @@foreign_key_checks
----
1

SET autocommit = 2
----
error 1231 (42000)

SET autocommit = NULL
----
error 1231 (42000)

SET wait_timeout = '10'
----
error 1232 (42000)

SET no_such_variable = 1
----
error 1193 (HY000)

SELECT @@no_such_variable
----
error 1193 (HY000)

SET version = '9'
----
error 1238 (HY000)

SET max_connections = 10
----
error 1229 (HY000)

SET GLOBAL timestamp = 1
----
error 1228 (HY000)

SELECT @@global.timestamp
----
error 1238 (HY000)

SET time_zone = 'Nowhere'
----
error 1298 (HY000)

SET sql_mode = 'NONSENSE'
----
error 1231 (42000)

SET timestamp = 86400.5, time_zone = '+01:00'; SELECT NOW(1), @@time_zone
----
ok
1970-01-02 01:00:00.5 | +01:00

SET timestamp = DEFAULT; SELECT NOW() > '2020-01-01'
----
ok
1

# A mode takes effect from the next statement of the same text.
SET @old = @@sql_mode; SET sql_mode = 'pipes_as_concat'; SELECT 'a' || 'b', @@sql_mode; SET sql_mode = @old
----
ok
ok
ab | PIPES_AS_CONCAT
ok

# Character sets.
SET NAMES latin1; SELECT @@character_set_client, @@character_set_results, @@collation_connection
----
ok
latin1 | latin1 | latin1_swedish_ci

SET NAMES utf8mb4 COLLATE utf8mb4_bin; SELECT 'a' = 'A'
----
ok
0

SET collation_connection = utf8mb4_general_ci; SELECT 'a' = 'A'
----
ok
1

SET character_set_results = NULL; SELECT @@character_set_results, CONVERT('é' USING latin1)
----
ok
NULL | 0xE9

SET NAMES nonsense
----
error 1115 (42000)

SET NAMES latin1 COLLATE utf8mb4_bin
----
error 1253 (42000)

SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED, READ ONLY; SELECT @@tx_isolation, @@tx_read_only
----
ok
READ-COMMITTED | 1
