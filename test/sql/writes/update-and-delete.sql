CREATE TABLE t (id INT PRIMARY KEY, a INT, b INT NOT NULL DEFAULT 5, s VARCHAR(5), KEY (a), UNIQUE (s));
INSERT INTO t VALUES (1, 10, 1, 'a'), (2, 20, 2, 'b'), (3, 30, 3, NULL)

UPDATE t SET b = 2 WHERE id <= 2
----
affected 1

# An assignment sees those before it.
UPDATE t SET a = a + 1, b = a WHERE id = 1
----
affected 1

# A row that moves ahead of the scan is not met again.
UPDATE t SET a = a + 15 WHERE a BETWEEN 0 AND 100
----
affected 3

UPDATE t SET id = id + 1
----
error 1062 (23000)

UPDATE t SET id = id + 1 ORDER BY id DESC
----
affected 3

UPDATE t SET b = DEFAULT ORDER BY a DESC LIMIT 1
----
affected 1

UPDATE t SET s = 'A' WHERE s = 'a'
----
affected 1

UPDATE t SET s = 'B' WHERE id = 2
----
error 1062 (23000)

UPDATE IGNORE t SET s = 'b'
----
ok

UPDATE t SET b = NULL
----
error 1048 (23000)

UPDATE IGNORE t SET b = NULL WHERE id = 2
---- warnings
affected 1
warning 1048

UPDATE t SET nothing = 1
----
error 1054 (42S22)

UPDATE t SET a = (SELECT MAX(a) FROM t) WHERE id = 0
---- manual
error 1093 (HY000)

DELETE FROM t WHERE id IN (SELECT -id FROM t)
---- manual
error 1093 (HY000)

UPDATE t SET b = b + (SELECT m FROM (SELECT MAX(b) AS m FROM t) AS d)
----
affected 3

SELECT * FROM t
----
2 | 26 | 5 | A
3 | 35 | 7 | b
4 | 45 | 10 | NULL

SELECT a, id FROM t WHERE a > 0
----
26 | 2
35 | 3
45 | 4

# Several tables.
CREATE TABLE o (t_id INT, n INT);
INSERT INTO o VALUES (2, 1), (2, 1), (3, 7), (9, 9)

UPDATE t JOIN o ON o.t_id = t.id SET t.b = t.b + 100, o.n = o.n + 1
----
affected 5

UPDATE t LEFT JOIN o ON o.t_id = t.id SET o.n = 0 WHERE t.id > 2
----
affected 1

UPDATE t x JOIN t y ON y.id = x.id + 1 SET x.a = y.id
----
affected 2

UPDATE t JOIN (SELECT 1 AS one) d SET d.one = 2
----
error 1288 (HY000)

SELECT * FROM t
----
2 | 3 | 105 | A
3 | 4 | 107 | b
4 | 45 | 10 | NULL

SELECT * FROM o
----
2 | 2
2 | 2
3 | 0
9 | 9

DELETE z FROM t JOIN o
----
error 1109 (42S02)

DELETE o FROM o LEFT JOIN t ON t.id = o.t_id WHERE t.id IS NULL
----
affected 1

DELETE FROM x, o USING t AS x JOIN o ON o.t_id = x.id WHERE x.id = 2
----
affected 3

DELETE FROM t ORDER BY id DESC LIMIT 1
----
affected 1

SELECT * FROM t, o
----
3 | 4 | 107 | b | 3 | 0

DELETE FROM t
----
affected 1

# ON UPDATE touches only a row that changes, and gives way to an assignment.
SET timestamp = 1000000000;
CREATE TABLE c (id INT PRIMARY KEY, n INT, at TIMESTAMP(3) DEFAULT NOW(3) ON UPDATE NOW(3), KEY (at));
INSERT INTO c (id, n) VALUES (1, 1), (2, 2), (3, 3), (4, 4);
SET timestamp = 1100000000.5;
UPDATE c SET n = 2 WHERE id <= 2;
UPDATE c SET n = 0, at = at WHERE id = 3;
INSERT INTO c (id) VALUES (4) ON DUPLICATE KEY UPDATE n = 0

SELECT * FROM c ORDER BY id
----
1 | 2 | 2004-11-09 11:33:20.500
2 | 2 | 2001-09-09 01:46:40.000
3 | 0 | 2001-09-09 01:46:40.000
4 | 0 | 2004-11-09 11:33:20.500

SET time_zone = '+02:00'

SELECT id, at FROM c WHERE at = '2001-09-09 03:46:40'
----
2 | 2001-09-09 03:46:40.000
3 | 2001-09-09 03:46:40.000

DELETE FROM c WHERE at > '2004-11-09 13:33:20'
----
affected 2
