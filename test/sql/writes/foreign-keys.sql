CREATE TABLE p (id INT PRIMARY KEY, code VARCHAR(9) UNIQUE);
CREATE TABLE kept (p INT, CONSTRAINT to_p FOREIGN KEY (p) REFERENCES p (id));
CREATE TABLE c (id INT PRIMARY KEY, p INT, FOREIGN KEY (p) REFERENCES p (id) ON DELETE CASCADE ON UPDATE CASCADE);
CREATE TABLE g (c INT, FOREIGN KEY (c) REFERENCES c (id) ON DELETE SET NULL ON UPDATE SET NULL);
CREATE TABLE short (code VARCHAR(2), FOREIGN KEY (code) REFERENCES p (code) ON UPDATE CASCADE);
INSERT INTO p VALUES (1, 'a'), (2, 'b'), (3, 'c'), (4, 'd');
INSERT INTO kept VALUES (1), (NULL);
INSERT INTO c VALUES (10, 1), (20, 2), (21, 2), (30, 3);
INSERT INTO g VALUES (10), (20), (30);
INSERT INTO short VALUES ('D')

INSERT INTO kept VALUES (9)
---- message
error 1452 (23000): Cannot add or update a child row: a foreign key constraint fails (`writes_foreign_keys`.`kept`, CONSTRAINT `to_p` FOREIGN KEY (`p`) REFERENCES `p` (`id`))

UPDATE kept SET p = 9
----
error 1452 (23000)

INSERT IGNORE INTO kept VALUES (9), (1)
---- warnings
affected 1
warning 1452

DELETE FROM p WHERE id = 1
---- message
error 1451 (23000): Cannot delete or update a parent row: a foreign key constraint fails (`writes_foreign_keys`.`kept`, CONSTRAINT `to_p` FOREIGN KEY (`p`) REFERENCES `p` (`id`))

UPDATE p SET id = 9 WHERE id = 1
----
error 1451 (23000)

REPLACE INTO p VALUES (1, 'z')
----
error 1451 (23000)

UPDATE p SET code = 'aa' WHERE id = 1
----
affected 1

UPDATE p SET id = 33 WHERE id = 3
----
affected 1

UPDATE c SET id = 31 WHERE id = 30
----
affected 1

UPDATE p SET code = 'long' WHERE id = 4
----
error 1451 (23000)

UPDATE p SET code = 'e' WHERE id = 4
----
affected 1

# The cascades of a row that is skipped are undone.
DELETE IGNORE FROM p WHERE id < 3
---- warnings
affected 1
warning 1451

SELECT * FROM c ORDER BY id
----
10 | 1
31 | 33

SELECT * FROM g
---- sorted
10
NULL
NULL

SELECT * FROM short
----
e

SET foreign_key_checks = 0

INSERT INTO kept VALUES (9)
----
affected 1

DELETE FROM p WHERE id = 33
----
affected 1

SELECT * FROM c ORDER BY id
----
10 | 1
31 | 33

SET foreign_key_checks = 1

# A table that refers to itself.
CREATE TABLE tree (id INT PRIMARY KEY, up INT, FOREIGN KEY (up) REFERENCES tree (id) ON DELETE CASCADE ON UPDATE CASCADE)

INSERT INTO tree VALUES (1, 1), (2, 1), (3, 2), (4, NULL)
----
affected 4

INSERT INTO tree VALUES (5, 6), (6, NULL)
----
error 1452 (23000)

UPDATE tree SET id = 20 WHERE id = 2
----
error 1451 (23000)

DELETE FROM tree WHERE id < 4
----
affected 1

SELECT * FROM tree
----
4 | NULL

INSERT INTO tree WITH RECURSIVE n (i) AS (SELECT 5 UNION ALL SELECT i + 1 FROM n WHERE i < 30) SELECT i, i - 1 FROM n

DELETE FROM tree WHERE id = 4
---- manual
error 3008 (HY000)

DELETE FROM tree WHERE id = 20
----
affected 1

SELECT COUNT(*) FROM tree
----
16

# Keys of several columns, to a parent that is not unique.
CREATE TABLE pair (a INT, b INT, KEY (a, b));
CREATE TABLE half (a INT, b INT, FOREIGN KEY (a, b) REFERENCES pair (a, b) ON DELETE CASCADE);
INSERT INTO pair VALUES (1, 1), (1, 2)

INSERT INTO half VALUES (1, 1), (1, 2), (7, NULL)
----
affected 3

INSERT INTO half VALUES (1, 3)
----
error 1452 (23000)

DELETE FROM pair WHERE b = 2
----
affected 1

SELECT * FROM half
---- sorted
1 | 1
7 | NULL
