CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(9) UNIQUE, n INT DEFAULT 0)

INSERT INTO t (name, n) VALUES ('a', 1) ON DUPLICATE KEY UPDATE n = n + VALUES(n)
----
affected 1, id 1

INSERT INTO t (name, n) VALUES ('a', 5) ON DUPLICATE KEY UPDATE n = n + VALUES(n)
----
affected 2, id 1

INSERT INTO t (name, n) VALUES ('a', 6) ON DUPLICATE KEY UPDATE n = VALUES(n)
----
ok

INSERT INTO t (name, n) VALUES ('b', 1), ('b', 2), ('c', 3) ON DUPLICATE KEY UPDATE n = n + VALUES(n)
----
affected 4, id 4

INSERT INTO t (name) VALUES ('b') ON DUPLICATE KEY UPDATE id = LAST_INSERT_ID(id), n = n + 1
----
affected 2, id 4

SELECT LAST_INSERT_ID()
----
4

INSERT INTO t (name) VALUES ('b') ON DUPLICATE KEY UPDATE name = 'a'
----
error 1062 (23000)

INSERT IGNORE INTO t (name) VALUES ('b') ON DUPLICATE KEY UPDATE name = 'a'
----
ok

SELECT * FROM t ORDER BY id
----
1 | a | 6
4 | b | 4
5 | c | 3

CREATE TABLE k (id INT PRIMARY KEY, a INT, b INT DEFAULT 9);
INSERT INTO k VALUES (1, 1, 1), (2, 2, 2)

INSERT INTO k VALUES (1, 10, 20) AS new ON DUPLICATE KEY UPDATE a = new.a + k.a, b = new.b
---- manual
affected 2

INSERT INTO k (b, id) VALUES (30, 2) AS new (x, y) ON DUPLICATE KEY UPDATE a = x + y, b = DEFAULT
---- manual
affected 2

SELECT * FROM k
---- manual
1 | 11 | 20
2 | 32 | 9

UPDATE k SET a = 0, b = 0

INSERT INTO k (id, a) SELECT id, n FROM t ON DUPLICATE KEY UPDATE a = VALUES(a), b = LENGTH(name) + t.n
----
affected 4

SELECT * FROM k
----
1 | 6 | 7
2 | 0 | 0
4 | 4 | 9
5 | 3 | 9

# REPLACE deletes every row that is in the way.
CREATE TABLE r (id INT PRIMARY KEY, u INT UNIQUE, v INT)

REPLACE INTO r VALUES (1, 1, 0), (2, 2, 0), (3, 3, 0)
----
affected 3

REPLACE INTO r VALUES (1, 1, 5)
----
affected 2

REPLACE INTO r VALUES (1, 2, 6)
----
affected 3

REPLACE INTO r SET id = 4, u = 3
----
affected 2

REPLACE INTO r SELECT id, u + 10, v FROM r
----
affected 4

SELECT * FROM r
----
1 | 12 | 6
4 | 13 | NULL

SELECT u FROM r WHERE u > 0
----
12
13

REPLACE INTO k VALUES (99, 1, 1)
----
affected 1

REPLACE INTO k VALUES (99, 1, 1)
----
affected 1

# Rows that INSERT IGNORE skips are only read, so two transactions can skip the same one.
BEGIN; INSERT IGNORE INTO k (id) VALUES (99)

b: INSERT IGNORE INTO k (id) VALUES (99)
----
ok

b: DELETE FROM k WHERE id = 99
---- waits

COMMIT

b: (resume)
----
affected 1
