CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, n INT);
CREATE TABLE log (id INT AUTO_INCREMENT PRIMARY KEY, n INT UNIQUE) AUTO_INCREMENT = 100;
INSERT INTO t (n) VALUES (1), (2), (3)

CREATE FUNCTION half(x DECIMAL(5, 1)) RETURNS DECIMAL(6, 2) DETERMINISTIC RETURN x / 2

CREATE FUNCTION below(x INT) RETURNS INT READS SQL DATA RETURN (SELECT SUM(n) FROM t WHERE n < x)

SELECT n, half(n), HALF(below(n)), below(below(n) + 1) FROM t WHERE half(n) > 0 ORDER BY below(n) DESC
----
3 | 1.50 | 1.50 | 6
2 | 1.00 | 0.50 | 1
1 | 0.50 | NULL | NULL

SELECT half(1, 2)
----
error 1318 (42000)

SELECT half(100000)
----
error 1264 (22003)

SELECT nothing(1)
----
error 1305 (42000)

CREATE FUNCTION maybe(x INT) RETURNS CHAR(2) DETERMINISTIC BEGIN IF x > 0 THEN RETURN REPEAT('y', x); END IF; END

SELECT maybe(2)
----
yy

SELECT maybe(3)
----
error 1406 (22001)

SELECT maybe(0)
----
error 1321 (2F005)

CREATE FUNCTION again(x INT) RETURNS INT DETERMINISTIC RETURN again(x)

SELECT again(1)
----
error 1424 (HY000)

# What a function writes stands or falls with the statement that calls it.
CREATE FUNCTION logged(x INT) RETURNS INT DETERMINISTIC BEGIN INSERT INTO log (n) VALUES (x); RETURN x; END

SELECT logged(3), LAST_INSERT_ID()
----
3 | 1

UPDATE t SET n = logged(n) + 10
----
error 1062 (23000)

INSERT INTO t (n) VALUES (logged(7))
----
affected 1, id 4

SELECT n FROM log ORDER BY n
----
3
7

SELECT * FROM t
----
1 | 1
2 | 2
3 | 3
4 | 7

SELECT logged(n + 50) FROM log
----
error 1442 (HY000)

CREATE PROCEDURE commits() COMMIT

CREATE PROCEDURE talks() SELECT 1

CREATE FUNCTION calls(x INT) RETURNS INT DETERMINISTIC BEGIN IF x THEN CALL commits(); ELSE CALL talks(); END IF; RETURN 1; END

SELECT calls(1)
----
error 1422 (HY000)

SELECT calls(0)
----
error 1415 (0A000)

# A function that waits for a lock runs once.
b: BEGIN; INSERT INTO log (n) VALUES (21)

SELECT logged(20) + logged(21)
---- waits

b: ROLLBACK

(resume)
----
41

SELECT n FROM log ORDER BY n
----
3
7
20
21
