# GROUP BY, HAVING, DISTINCT and ROLLUP.
CREATE TABLE dept (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL, parent INT, UNIQUE (name));
INSERT INTO dept VALUES (1, 'Sales', NULL), (2, 'Labs', 1), (3, 'Legal', 1), (4, 'Optics', 2);
CREATE TABLE emp (id INT PRIMARY KEY, name VARCHAR(20), dept INT, pay DECIMAL(8, 2), hired DATE, KEY (dept, pay));
INSERT INTO emp VALUES
  (1, 'Ada', 1, 100, '2020-01-01'), (2, 'bob', 1, 80.5, '2020-01-03'), (3, 'Cy', 2, 100, '2020-02-01'),
  (4, 'ada', 2, NULL, NULL), (5, 'Eve', NULL, 60, '2020-01-02'), (6, NULL, 2, 120, '2020-02-01')

SELECT dept, COUNT(*), COUNT(pay), SUM(pay), AVG(pay), MIN(hired) FROM emp GROUP BY dept
----
NULL | 1 | 1 | 60.00 | 60.000000 | 2020-01-02
1 | 2 | 2 | 180.50 | 90.250000 | 2020-01-01
2 | 3 | 2 | 220.00 | 110.000000 | 2020-02-01

SELECT COUNT(*), SUM(pay), MAX(name) FROM emp WHERE id > 9
----
0 | NULL | NULL

SELECT COUNT(*) FROM emp WHERE id > 9 GROUP BY dept
----
(no rows)

SELECT COUNT(DISTINCT name), COUNT(DISTINCT dept, pay), SUM(DISTINCT pay) FROM emp
----
4 | 4 | 360.50

SELECT MIN(pay) FROM emp WHERE dept = 2
----
100.00

SELECT MAX(dept) FROM emp
----
2

SELECT MIN(id) FROM emp WHERE id > 6
----
NULL

SELECT YEAR(hired) y, MONTH(hired), COUNT(*) n FROM emp GROUP BY y, 2 HAVING n > 1 ORDER BY COUNT(*) DESC
----
2020 | 1 | 3
2020 | 2 | 2

SELECT dept FROM emp GROUP BY dept HAVING SUM(pay) > 100 AND dept < 2
----
1

SELECT id * 2 AS twice FROM emp HAVING twice > 9
----
10
12

SELECT GROUP_CONCAT(DISTINCT pay ORDER BY pay DESC SEPARATOR '/'), GROUP_CONCAT(id, name ORDER BY 1 DESC) FROM emp
----
120.00/100.00/80.50/60.00 | 5Eve,4ada,3Cy,2bob,1Ada

SELECT DISTINCT dept FROM emp ORDER BY dept DESC LIMIT 2
----
2
1

SELECT DISTINCT 1 / 3 + id / 1000000 FROM emp
----
0.3333

SELECT dept, MONTH(hired), SUM(pay) FROM emp WHERE id <> 4 AND id <> 5 GROUP BY dept, MONTH(hired) WITH ROLLUP
----
1 | 1 | 180.50
1 | NULL | 180.50
2 | 2 | 220.00
2 | NULL | 220.00
NULL | NULL | 400.50

SELECT IFNULL(dept, 'all'), COUNT(*) FROM emp WHERE dept > 0 GROUP BY dept WITH ROLLUP
----
1 | 2
2 | 3
all | 5

SELECT dept, GROUPING(dept), COUNT(*) FROM emp GROUP BY dept WITH ROLLUP ORDER BY 2 DESC, dept
---- manual
NULL | 1 | 6
NULL | 0 | 1
1 | 0 | 2
2 | 0 | 3

SELECT d.name, COUNT(*) FROM emp e JOIN dept d ON d.id = e.dept GROUP BY e.dept
---- manual
Sales | 2
Labs | 3

SELECT parent FROM dept WHERE id = 4 GROUP BY name
---- manual
2

SELECT name, COUNT(*) FROM emp GROUP BY dept
---- manual
error 1055 (42000)

SELECT name, COUNT(*) FROM emp
---- manual
error 1140 (42000)

SELECT DISTINCT dept FROM emp ORDER BY pay
---- manual
error 3065 (HY000)

SELECT dept FROM emp GROUP BY dept HAVING pay > 1
----
error 1054 (42S22)

SELECT id FROM emp WHERE COUNT(*) > 1
----
error 1111 (HY000)

SELECT SUM(COUNT(*)) FROM emp
----
error 1111 (HY000)

SELECT COUNT(*) n FROM emp GROUP BY n
----
error 1056 (42000)

SELECT id FROM emp GROUP BY 2
----
error 1054 (42S22)
