# Window functions and their frames.
CREATE TABLE dept (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL, parent INT, UNIQUE (name));
INSERT INTO dept VALUES (1, 'Sales', NULL), (2, 'Labs', 1), (3, 'Legal', 1), (4, 'Optics', 2);
CREATE TABLE emp (id INT PRIMARY KEY, name VARCHAR(20), dept INT, pay DECIMAL(8, 2), hired DATE, KEY (dept, pay));
INSERT INTO emp VALUES
  (1, 'Ada', 1, 100, '2020-01-01'), (2, 'bob', 1, 80.5, '2020-01-03'), (3, 'Cy', 2, 100, '2020-02-01'),
  (4, 'ada', 2, NULL, NULL), (5, 'Eve', NULL, 60, '2020-01-02'), (6, NULL, 2, 120, '2020-02-01')

SELECT id, ROW_NUMBER() OVER (ORDER BY id DESC), RANK() OVER w, DENSE_RANK() OVER w FROM emp WINDOW w AS (ORDER BY pay) ORDER BY id
----
1 | 6 | 4 | 4
2 | 5 | 3 | 3
3 | 4 | 4 | 4
4 | 3 | 1 | 1
5 | 2 | 2 | 2
6 | 1 | 6 | 5

SELECT id, SUM(pay) OVER (PARTITION BY dept) FROM emp ORDER BY id
----
1 | 180.50
2 | 180.50
3 | 220.00
4 | 220.00
5 | 60.00
6 | 220.00

SELECT id, SUM(pay) OVER (ORDER BY pay), COUNT(*) OVER () FROM emp ORDER BY id
----
1 | 340.50 | 6
2 | 140.50 | 6
3 | 340.50 | 6
4 | NULL | 6
5 | 60.00 | 6
6 | 460.50 | 6

SELECT id, SUM(id) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING), SUM(id) OVER (ORDER BY id ROWS BETWEEN 2 FOLLOWING AND UNBOUNDED FOLLOWING) FROM emp ORDER BY id
----
1 | 3 | 18
2 | 6 | 15
3 | 9 | 11
4 | 12 | 6
5 | 15 | NULL
6 | 11 | NULL

SELECT id, COUNT(*) OVER (ORDER BY pay RANGE BETWEEN 20 PRECEDING AND CURRENT ROW), COUNT(*) OVER (ORDER BY pay DESC RANGE BETWEEN 20 PRECEDING AND 19.5 FOLLOWING) FROM emp ORDER BY id
----
1 | 3 | 4
2 | 1 | 3
3 | 3 | 4
4 | 1 | 1
5 | 1 | 1
6 | 3 | 1

SELECT id, COUNT(*) OVER (ORDER BY hired RANGE INTERVAL 1 DAY PRECEDING) FROM emp ORDER BY id
---- manual
1 | 1
2 | 2
3 | 2
4 | 1
5 | 2
6 | 2

SELECT id, LAG(name) OVER w, LEAD(id, 2) OVER w, FIRST_VALUE(id) OVER w, LAST_VALUE(id) OVER w, NTH_VALUE(id, 2) OVER w FROM emp WINDOW w AS (PARTITION BY dept ORDER BY id) ORDER BY id
----
1 | NULL | NULL | 1 | 1 | NULL
2 | Ada | NULL | 1 | 2 | 2
3 | NULL | 6 | 3 | 3 | NULL
4 | Cy | NULL | 3 | 4 | 4
5 | NULL | NULL | 5 | 5 | NULL
6 | ada | NULL | 3 | 6 | 4

SELECT id, NTILE(4) OVER (ORDER BY id), ROUND(100 * CUME_DIST() OVER (ORDER BY pay)), ROUND(100 * PERCENT_RANK() OVER (ORDER BY pay)) FROM emp ORDER BY id
----
1 | 1 | 83 | 60
2 | 1 | 50 | 40
3 | 2 | 83 | 60
4 | 2 | 17 | 0
5 | 3 | 33 | 20
6 | 4 | 100 | 100

SELECT dept, SUM(SUM(pay)) OVER (ORDER BY dept) FROM emp GROUP BY dept ORDER BY RANK() OVER (ORDER BY COUNT(*) DESC)
----
2 | 460.50
1 | 240.50
NULL | 60.00

SELECT LAG(id, 1, -1) OVER (w ORDER BY id) FROM dept WINDOW w AS (PARTITION BY parent) ORDER BY id
---- manual
-1
-1
2
-1

SELECT id FROM emp WHERE RANK() OVER () = 1
---- manual
error 3593 (HY000)

SELECT RANK() OVER w FROM emp
---- manual
error 3579 (HY000)
