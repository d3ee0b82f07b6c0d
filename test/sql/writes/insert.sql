CREATE TABLE t (id INT PRIMARY KEY, a INT DEFAULT 7, b VARCHAR(3) NOT NULL DEFAULT 'x', c DECIMAL(5, 2))

INSERT INTO t VALUES (1, -2, 'abc', -1.5), (2, DEFAULT, DEFAULT, DEFAULT), (3, NULL, 12, '3.14')
----
affected 3

INSERT INTO t SET id = 4, a = id * 2, c = a + 0.5
----
affected 1

INSERT INTO t (c, id, a) VALUES (DEFAULT(a), 5, (SELECT 9))
----
affected 1

INSERT INTO t (id) VALUES (6, 7)
----
error 1136 (21S01)

INSERT INTO t (id) VALUES (6), (7, 8)
----
error 1136 (21S01)

INSERT INTO t (id, ID) VALUES (6, 7)
----
error 1110 (42000)

INSERT INTO t (nothing) VALUES (6)
----
error 1054 (42S22)

INSERT INTO t (id, a) VALUES (1, (SELECT MAX(a) FROM t))
---- manual
error 1093 (HY000)

# A statement that fails leaves none of its rows.
INSERT INTO t (id) VALUES (6), (1)
---- manual message
error 1062 (23000): Duplicate entry '1' for key 't.PRIMARY'

SELECT * FROM t
----
1 | -2 | abc | -1.50
2 | 7 | x | NULL
3 | NULL | 12 | 3.14
4 | 8 | x | 8.50
5 | 9 | x | 7.00

# A SELECT does not see the rows that it inserts.
INSERT INTO t (id, a) SELECT id + 10, a FROM t
----
affected 5

INSERT INTO t (id) SELECT id, a FROM t
----
error 1136 (21S01)

SELECT COUNT(*) FROM t
----
10

# Strict mode, IGNORE, and neither.
CREATE TABLE s (n TINYINT NOT NULL, v VARCHAR(2) NOT NULL, e ENUM('p', 'q') NOT NULL)

INSERT INTO s (n) VALUES (1)
----
error 1364 (HY000)

INSERT INTO s VALUES ()
----
error 1364 (HY000)

INSERT INTO s (n, v) VALUES (1, DEFAULT)
----
error 1364 (HY000)

INSERT INTO s (n, v) VALUES (1, 'a'), (NULL, 'b')
----
error 1048 (23000)

INSERT INTO s (n, v) VALUES (1, 'a'), (300, 'b')
---- message
error 1264 (22003): Out of range value for column 'n' at row 2

INSERT INTO s (n, v) VALUES (1, 'long')
----
error 1406 (22001)

INSERT IGNORE INTO s (n, v) VALUES (300, 'long'), (NULL, NULL)
---- warnings
affected 2
warning 1264
warning 1265
warning 1048
warning 1048

SET sql_mode = ''

INSERT INTO s (n) VALUES (1), (2)
---- warnings
affected 2
warning 1364

INSERT INTO s (n, v) VALUES (NULL, 'a')
----
error 1048 (23000)

INSERT INTO s (n, v) VALUES (NULL, 'a'), (-300, 'b')
---- warnings
affected 2
warning 1048
warning 1264

SELECT * FROM s
----
127 | lo | p
0 | '' | p
1 | '' | p
2 | '' | p
0 | a | p
-128 | b | p

SET sql_mode = DEFAULT

# Unique keys follow the collation and the prefix, and let any number of NULLs in.
CREATE TABLE u (a VARCHAR(9), b INT, c VARCHAR(9), UNIQUE (a, b), UNIQUE (c(2)))

INSERT INTO u VALUES ('a', 1, 'xy1'), ('a', NULL, NULL), ('a', NULL, NULL)
----
affected 3

INSERT INTO u VALUES ('A', 1, NULL)
---- manual message
error 1062 (23000): Duplicate entry 'A-1' for key 'u.a'

INSERT INTO u VALUES ('b', 1, 'XY2')
----
error 1062 (23000)

INSERT IGNORE INTO u VALUES ('a', 1, NULL), ('c', 1, 'z'), ('d', 1, 'z')
---- warnings
affected 1
warning 1062
warning 1062

SELECT * FROM u
---- sorted
a | 1 | xy1
a | NULL | NULL
a | NULL | NULL
c | 1 | z

# Generated columns, computed defaults and checks.
CREATE TABLE g (a INT, b INT AS (a * 2) VIRTUAL, c INT AS (b + 1) STORED, d INT DEFAULT (a + 100), KEY (b), CHECK (a < 10))

INSERT INTO g (a) VALUES (1), (NULL)
----
affected 2

INSERT INTO g VALUES (2, DEFAULT, DEFAULT, DEFAULT)
----
affected 1

INSERT INTO g (a, b) VALUES (1, 2)
---- manual
error 3105 (HY000)

INSERT INTO g (a) VALUES (10)
---- manual
error 3819 (HY000)

INSERT IGNORE INTO g (a) VALUES (10), (3)
---- manual warnings
affected 1
warning 3819

UPDATE g SET a = 4 WHERE b = 2
----
affected 1

UPDATE g SET a = 40
---- manual
error 3819 (HY000)

SELECT * FROM g ORDER BY b
----
NULL | NULL | NULL | NULL
2 | 4 | 5 | 102
3 | 6 | 7 | 103
4 | 8 | 9 | 101
