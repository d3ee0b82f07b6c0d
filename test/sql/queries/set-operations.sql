# UNION, INTERSECT, EXCEPT and common table expressions.
CREATE TABLE dept (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL, parent INT, UNIQUE (name));
INSERT INTO dept VALUES (1, 'Sales', NULL), (2, 'Labs', 1), (3, 'Legal', 1), (4, 'Optics', 2);
CREATE TABLE emp (id INT PRIMARY KEY, name VARCHAR(20), dept INT, pay DECIMAL(8, 2), hired DATE, KEY (dept, pay));
INSERT INTO emp VALUES
  (1, 'Ada', 1, 100, '2020-01-01'), (2, 'bob', 1, 80.5, '2020-01-03'), (3, 'Cy', 2, 100, '2020-02-01'),
  (4, 'ada', 2, NULL, NULL), (5, 'Eve', NULL, 60, '2020-01-02'), (6, NULL, 2, 120, '2020-02-01')

SELECT dept FROM emp UNION SELECT id FROM dept ORDER BY dept DESC LIMIT 3
----
4
3
2

SELECT pay FROM emp WHERE id < 3 UNION ALL SELECT 1 UNION ALL SELECT 0.125
---- sorted
0.125
1.000
100.000
80.500

SELECT 1 UNION ALL SELECT 1 UNION SELECT 2 UNION ALL SELECT 2
---- sorted
1
2
2

SELECT 'a' UNION SELECT 10 UNION SELECT NULL
---- sorted
10
NULL
a

SELECT dept FROM emp INTERSECT SELECT parent FROM dept
---- sorted
1
2
NULL

SELECT dept FROM emp INTERSECT ALL SELECT parent FROM dept
---- sorted
1
1
2
NULL

SELECT id FROM dept EXCEPT SELECT dept FROM emp
---- sorted
3
4

SELECT dept FROM emp EXCEPT ALL SELECT parent FROM dept
---- sorted
2
2

(SELECT id FROM emp ORDER BY id DESC LIMIT 2) UNION ALL (SELECT id FROM dept ORDER BY id LIMIT 1) ORDER BY 1
----
1
5
6

SELECT id FROM dept d WHERE 3 IN (SELECT d.id UNION SELECT d.parent + 1 ORDER BY 1)
---- sorted
3
4

SELECT 1 UNION SELECT 1, 2
----
error 1222 (21000)

VALUES ROW(1, 'a'), ROW(2.5, 'b') ORDER BY column_0 DESC
---- manual
2.5 | b
1.0 | a

WITH t AS (SELECT dept, COUNT(*) n FROM emp GROUP BY dept), u (most) AS (SELECT MAX(n) FROM t) SELECT dept FROM t, u WHERE n = most
----
2

WITH emp AS (SELECT id FROM emp WHERE id > 4) SELECT * FROM emp
---- sorted
5
6

WITH t AS (SELECT RAND() r) SELECT a.r = b.r FROM t a, t b
---- manual
1

WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 500) SELECT COUNT(*), SUM(i) FROM n
----
500 | 125250

WITH RECURSIVE n (i) AS (SELECT 1 UNION SELECT (i + 1) % 3 FROM n) SELECT * FROM n
---- sorted
0
1
2

WITH RECURSIVE t AS (SELECT id, CAST(name AS CHAR(99)) path FROM dept WHERE parent IS NULL UNION ALL SELECT d.id, CONCAT(path, '/', name) FROM dept d JOIN t ON d.parent = t.id) SELECT * FROM t
---- sorted
1 | Sales
2 | Sales/Labs
3 | Sales/Legal
4 | Sales/Labs/Optics

WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 2) SELECT * FROM n
---- manual
1
2

WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT COUNT(*) FROM n
---- manual
error 3636 (HY000)

WITH RECURSIVE n (s) AS (SELECT 'a' UNION ALL SELECT CONCAT(s, s) FROM n WHERE s = 'a') SELECT * FROM n
---- manual
error 1406 (22001)
