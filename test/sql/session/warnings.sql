CREATE TABLE t (a TINYINT); DROP TABLE IF EXISTS absent

SELECT @@warning_count
----
1

INSERT IGNORE INTO t VALUES (300), (400)

SHOW WARNINGS LIMIT 1, 1
---- names
Level | Code | Message
Warning | 1264 | Out of range value for column 'a' at row 2

SHOW COUNT(*) WARNINGS
----
2

SHOW ERRORS
----
(no rows)

INSERT INTO t VALUES (300)
----
error 1264 (22003)

SHOW ERRORS
----
Error | 1264 | Out of range value for column 'a' at row 1

SELECT COUNT(*) FROM t
---- warnings
2

SET max_error_count = 1; INSERT IGNORE INTO t VALUES (300), (400)
---- warnings
ok
affected 2
warning 1264

SHOW COUNT(*) WARNINGS
----
2

SELECT ROW_COUNT()
----
-1

DELETE FROM t; SELECT ROW_COUNT()
----
affected 4
4

SELEKT
----
error 1064 (42000)

SHOW COUNT(*) ERRORS
----
1

USE absent
----
error 1049 (42000)

CREATE DATABASE session_warnings_gone; USE session_warnings_gone; DROP DATABASE session_warnings_gone

SELECT DATABASE()
----
NULL

SELECT * FROM t
----
error 1046 (3D000)

KILL 999999999
----
error 1094 (HY000)
