CREATE TABLE parent (id INT PRIMARY KEY, code INT, UNIQUE KEY by_code (code), loose INT);
CREATE TABLE child (id INT PRIMARY KEY, code INT, wide BIGINT);
INSERT INTO parent VALUES (1, 10, 0);
INSERT INTO child VALUES (1, 10, 0), (2, NULL, 0), (3, 30, 0)

ALTER TABLE child ADD FOREIGN KEY (code) REFERENCES parent (code)
----
error 1452 (23000)

DELETE FROM child WHERE id = 3;
ALTER TABLE child ADD FOREIGN KEY (code) REFERENCES parent (code) ON DELETE CASCADE

ALTER TABLE child ADD FOREIGN KEY (id) REFERENCES missing (id)
---- manual
error 1824 (HY000)

ALTER TABLE child ADD FOREIGN KEY (id) REFERENCES parent (missing)
---- manual
error 3734 (HY000)

ALTER TABLE child ADD FOREIGN KEY (id) REFERENCES parent (loose)
---- manual
error 1822 (HY000)

ALTER TABLE child ADD FOREIGN KEY (wide) REFERENCES parent (id)
---- manual
error 3780 (HY000)

ALTER TABLE child ADD FOREIGN KEY (id) REFERENCES parent (id) ON DELETE SET NULL
---- manual
error 1830 (HY000)

ALTER TABLE child ADD FOREIGN KEY (id) REFERENCES parent (id, code)
----
error 1239 (42000)

CREATE TABLE other (id INT, CONSTRAINT child_ibfk_1 FOREIGN KEY (id) REFERENCES parent (id))
---- manual
error 1826 (HY000)

# What a key needs cannot be taken away.
DROP TABLE parent
---- manual
error 3730 (HY000)

TRUNCATE parent
----
error 1701 (42000)

DROP INDEX by_code ON parent
----
error 1553 (HY000)

DROP INDEX code ON child
----
error 1553 (HY000)

ALTER TABLE child DROP code
---- manual
error 1828 (HY000)

ALTER TABLE parent DROP code
---- manual
error 1829 (HY000)

ALTER TABLE parent MODIFY code BIGINT
---- manual
error 3780 (HY000)

# A key follows renames at both ends.
RENAME TABLE parent TO mother, child TO daughter;
ALTER TABLE mother RENAME COLUMN code TO number

INSERT INTO daughter VALUES (4, 40, 0)
----
error 1452 (23000)

DELETE FROM mother

SELECT id FROM daughter
----
2

ALTER TABLE daughter DROP FOREIGN KEY daughter_ibfk_1;
INSERT INTO daughter VALUES (4, 40, 0)

# With the checks off, a parent may come later.
SET foreign_key_checks = 0;
CREATE TABLE early (id INT, FOREIGN KEY (id) REFERENCES late (id));
SET foreign_key_checks = 1

INSERT INTO early VALUES (1)
----
error 1452 (23000)

CREATE TABLE late (id INT PRIMARY KEY);
INSERT INTO late VALUES (1);
INSERT INTO early VALUES (1)

DROP TABLE late, early
---- manual
ok

# A table that refers to itself is both ends.
CREATE TABLE tree (id INT PRIMARY KEY, up INT, FOREIGN KEY (up) REFERENCES tree (id) ON DELETE CASCADE);
INSERT INTO tree VALUES (1, NULL), (2, 1);
ALTER TABLE tree CHANGE id node INT;
RENAME TABLE tree TO forest;
DELETE FROM forest WHERE node = 1

SELECT * FROM forest
----
(no rows)
