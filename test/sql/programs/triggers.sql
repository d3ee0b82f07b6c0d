CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, n INT NOT NULL, s VARCHAR(9), KEY (s));
CREATE TABLE log (id INT AUTO_INCREMENT PRIMARY KEY, entry TEXT) AUTO_INCREMENT = 100

CREATE TRIGGER bi BEFORE INSERT ON t FOR EACH ROW SET NEW.n = COALESCE(NEW.n, 7), NEW.s = CONCAT('id', NEW.id)

CREATE TRIGGER last BEFORE INSERT ON t FOR EACH ROW SET NEW.s = CONCAT(NEW.s, 'z')

CREATE TRIGGER middle BEFORE INSERT ON t FOR EACH ROW PRECEDES last SET NEW.s = CONCAT(NEW.s, 'm')

CREATE TRIGGER ai AFTER INSERT ON t FOR EACH ROW INSERT INTO log (entry) VALUES (CONCAT('insert ', NEW.id, ' ', NEW.n))

CREATE TRIGGER bu BEFORE UPDATE ON t FOR EACH ROW
  IF NEW.n < 0 THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'negative'; ELSEIF NEW.n > 99 THEN SET NEW.n = OLD.n; END IF

CREATE TRIGGER au AFTER UPDATE ON t FOR EACH ROW INSERT INTO log (entry) VALUES (CONCAT('update ', OLD.n, ' ', NEW.n))

CREATE TRIGGER ad AFTER DELETE ON t FOR EACH ROW INSERT INTO log (entry) VALUES (CONCAT('delete ', OLD.id))

INSERT INTO t (n) VALUES (NULL), (2)
----
affected 2, id 1

SELECT LAST_INSERT_ID()
----
1

UPDATE t SET n = n * 20
----
affected 1

UPDATE t SET n = 10 - n
---- message
error 1644 (45000): negative

INSERT INTO t VALUES (1, 0, '') ON DUPLICATE KEY UPDATE n = 8
----
affected 2, id 1

REPLACE INTO t VALUES (2, 3, '')
----
affected 2, id 2

INSERT IGNORE INTO t VALUES (2, 4, '')
----
ok

SELECT * FROM t
----
1 | 8 | id0mz
2 | 3 | id2mz

DELETE FROM t WHERE id = 1
----
affected 1

SELECT entry FROM log ORDER BY id
----
insert 1 7
insert 2 2
update 7 7
update 2 40
update 7 8
delete 2
insert 2 3
delete 1

# The tables of a trigger need no lock of their own.
LOCK TABLES t WRITE

DELETE FROM t
---- manual
affected 1

UNLOCK TABLES; DELETE FROM t

CREATE TRIGGER back AFTER INSERT ON log FOR EACH ROW DELETE FROM t

INSERT INTO t (n) VALUES (1)
----
error 1442 (HY000)

SELECT COUNT(*) FROM t
----
0

# A cascade fires no trigger, and a procedure may set a field of NEW.
CREATE TABLE p (id INT PRIMARY KEY);
CREATE TABLE c (p INT, n INT, twice INT AS (n * 2) STORED, FOREIGN KEY (p) REFERENCES p (id) ON DELETE CASCADE)

CREATE PROCEDURE bump(INOUT n INT) SET n = n + 1

CREATE TRIGGER bumps BEFORE INSERT ON c FOR EACH ROW CALL bump(NEW.n)

CREATE TRIGGER counts BEFORE DELETE ON c FOR EACH ROW SET @deleted = @deleted + 1

SET @deleted = 0; INSERT INTO p VALUES (1), (2); INSERT INTO c (p, n) VALUES (1, 1), (2, 2); DELETE FROM p WHERE id = 1

SELECT *, @deleted FROM c
----
2 | 3 | 6 | 0

CREATE TRIGGER late AFTER INSERT ON c FOR EACH ROW CALL bump(NEW.n)

INSERT INTO c (p, n) VALUES (2, 2)
----
error 1414 (42000)
