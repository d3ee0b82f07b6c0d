CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, n INT, note VARCHAR(9) DEFAULT 'none');
INSERT INTO t (n) VALUES (1), (5), (20);
CREATE VIEW small AS SELECT n AS amount, id FROM t WHERE n < 10;
CREATE VIEW doubled AS SELECT id, n, n * 2 AS twice FROM t;
CREATE VIEW total AS SELECT SUM(n) AS n FROM t;
CREATE VIEW cascading AS SELECT * FROM small WHERE amount > 0 WITH CHECK OPTION;
CREATE VIEW near AS SELECT * FROM small WHERE amount > 0 WITH LOCAL CHECK OPTION

INSERT INTO small (amount) VALUES (50)
----
affected 1, id 4

UPDATE small SET amount = amount + 1
----
affected 2

UPDATE doubled SET n = twice WHERE twice = 40
----
affected 1

UPDATE doubled SET twice = 1
----
error 1348 (HY000)

INSERT INTO doubled (id) VALUES (1)
---- manual
error 1471 (HY000)

UPDATE total SET n = 1
----
error 1288 (HY000)

DELETE FROM total
----
error 1288 (HY000)

INSERT INTO total VALUES (1)
----
error 1471 (HY000)

INSERT INTO cascading (amount) VALUES (0)
---- manual message
error 1369 (HY000): CHECK OPTION failed 'writes_views.cascading'

INSERT INTO cascading (amount) VALUES (11)
---- manual
error 1369 (HY000)

UPDATE cascading SET amount = 11
---- manual
error 1369 (HY000)

INSERT INTO near (amount) VALUES (11)
----
affected 1, id 5

UPDATE IGNORE cascading SET amount = amount + 5
----
affected 1

INSERT INTO small VALUES (3, 1) ON DUPLICATE KEY UPDATE amount = VALUES(amount) + amount
----
affected 2, id 1

DELETE FROM small WHERE amount = 6
----
affected 1

SELECT * FROM t
----
1 | 10 | none
3 | 40 | none
4 | 50 | none
5 | 11 | none
