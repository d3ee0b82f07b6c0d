CREATE TABLE t (id INT PRIMARY KEY, a INT, b VARCHAR(5)) CHARACTER SET utf8mb4;
INSERT INTO t VALUES (1, 10, 'x'), (2, NULL, 'X'), (3, 300, '7')

ALTER TABLE t ADD c INT NOT NULL DEFAULT 4 AFTER id, ADD d CHAR(2) NOT NULL FIRST, ADD e DATE
----
ok

# Rows keep the default that the column had when it was added.
ALTER TABLE t ALTER c SET DEFAULT 5;
INSERT INTO t (id, d) VALUES (4, 'n')

SELECT * FROM t ORDER BY id
---- names
d | id | c | a | b | e
'' | 1 | 4 | 10 | x | NULL
'' | 2 | 4 | NULL | X | NULL
'' | 3 | 4 | 300 | 7 | NULL
n | 4 | 5 | NULL | NULL | NULL

ALTER TABLE t DROP c, DROP d, DROP e, ADD c INT

SELECT * FROM t ORDER BY id
---- names
id | a | b | c
1 | 10 | x | NULL
2 | NULL | X | NULL
3 | 300 | 7 | NULL
4 | NULL | NULL | NULL

ALTER TABLE t CHANGE a c INT, CHANGE c a INT

SELECT id, a, c FROM t ORDER BY id
----
1 | NULL | 10
2 | NULL | NULL
3 | NULL | 300
4 | NULL | NULL

ALTER TABLE t DROP a, RENAME COLUMN c TO a

# A change that the rows do not fit leaves the table as it was.
ALTER TABLE t MODIFY a TINYINT
----
error 1264 (22003)

ALTER TABLE t MODIFY a INT NOT NULL
---- manual
error 1138 (22004)

ALTER TABLE t ADD z INT, ADD UNIQUE (b)
----
error 1062 (23000)

SELECT * FROM t ORDER BY id
---- names
id | a | b
1 | 10 | x
2 | NULL | X
3 | 300 | 7
4 | NULL | NULL

ALTER TABLE t MODIFY a DECIMAL(6,1), ADD KEY by_a (a DESC)
----
affected 4

SELECT id, a FROM t FORCE INDEX (by_a) WHERE a > 5 ORDER BY a
----
1 | 10.0
3 | 300.0

ALTER TABLE t MODIFY b VARCHAR(5) COLLATE utf8mb4_bin, ADD UNIQUE (b)

INSERT INTO t VALUES (5, 0, 'X')
----
error 1062 (23000)

ALTER TABLE t CONVERT TO CHARACTER SET latin1
----
error 1062 (23000)

ALTER TABLE t RENAME INDEX b TO unique_b;
DROP INDEX unique_b ON t;
ALTER TABLE t CONVERT TO CHARACTER SET latin1

SELECT id, COLLATION(b) FROM t WHERE b = 'x' ORDER BY id
----
1 | latin1_swedish_ci
2 | latin1_swedish_ci

# The primary key.
ALTER TABLE t ADD PRIMARY KEY (a)
----
error 1068 (42000)

ALTER TABLE t DROP PRIMARY KEY;
INSERT INTO t VALUES (1, 1, 'dup')

ALTER TABLE t ADD PRIMARY KEY (id)
----
error 1062 (23000)

ALTER TABLE t ADD n INT AUTO_INCREMENT PRIMARY KEY

SELECT n, id FROM t ORDER BY n
----
1 | 1
2 | 2
3 | 3
4 | 4
5 | 1

ALTER TABLE t AUTO_INCREMENT = 100

INSERT INTO t (id) VALUES (9)
----
affected 1, id 100

ALTER TABLE t AUTO_INCREMENT = 1

INSERT INTO t (id) VALUES (9)
----
affected 1, id 101

ALTER TABLE t DROP PRIMARY KEY
----
error 1075 (42000)

# Names.
ALTER TABLE t DROP missing
----
error 1091 (42000)

ALTER TABLE t DROP INDEX missing
----
error 1091 (42000)

ALTER TABLE t MODIFY missing INT
----
error 1054 (42S22)

ALTER TABLE t ADD x INT AFTER missing
----
error 1054 (42S22)

ALTER TABLE t ADD a INT
----
error 1060 (42S21)

ALTER TABLE t DROP id, DROP a, DROP b, DROP n
----
error 1090 (42000)

ALTER TABLE missing ADD a INT
----
error 1146 (42S02)

ALTER TABLE t ADD x INT, ALGORITHM = INSTANT
----
ok

ALTER TABLE t MODIFY id BIGINT, ALGORITHM = INSTANT
---- manual
error 1845 (0A000)

CHECK TABLE t
----
schema_alter_table.t | check | status | OK

# A copy keeps the counter, even above the rows that are left, and a full-text index.
CREATE TABLE notes (id INT PRIMARY KEY AUTO_INCREMENT, body TEXT);
INSERT INTO notes (body) VALUES ('hello world'), ('other words'), ('gone');
DELETE FROM notes WHERE id = 3;
CREATE FULLTEXT INDEX words ON notes (body);
ALTER TABLE notes MODIFY id BIGINT AUTO_INCREMENT

INSERT INTO notes (body) VALUES ('more words')
----
affected 1, id 4

SELECT id FROM notes WHERE MATCH (body) AGAINST ('words') ORDER BY id
----
2
4
