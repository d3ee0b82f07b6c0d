# Scalar, row, EXISTS and quantified subqueries.
CREATE TABLE dept (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL, parent INT, UNIQUE (name));
INSERT INTO dept VALUES (1, 'Sales', NULL), (2, 'Labs', 1), (3, 'Legal', 1), (4, 'Optics', 2);
CREATE TABLE emp (id INT PRIMARY KEY, name VARCHAR(20), dept INT, pay DECIMAL(8, 2), hired DATE, KEY (dept, pay));
INSERT INTO emp VALUES
  (1, 'Ada', 1, 100, '2020-01-01'), (2, 'bob', 1, 80.5, '2020-01-03'), (3, 'Cy', 2, 100, '2020-02-01'),
  (4, 'ada', 2, NULL, NULL), (5, 'Eve', NULL, 60, '2020-01-02'), (6, NULL, 2, 120, '2020-02-01')

SELECT id, (SELECT name FROM dept WHERE id = dept) FROM emp
---- sorted
1 | Sales
2 | Sales
3 | Labs
4 | Labs
5 | NULL
6 | Labs

SELECT id FROM emp e WHERE pay = (SELECT MAX(pay) FROM emp WHERE dept = e.dept)
---- sorted
1
6

SELECT id FROM emp e WHERE EXISTS (SELECT 1 FROM emp WHERE name = e.name AND id <> e.id)
---- sorted
1
4

SELECT id FROM dept WHERE id IN (SELECT dept FROM emp)
---- sorted
1
2

SELECT id, id NOT IN (SELECT dept FROM emp), id NOT IN (SELECT dept FROM emp WHERE dept > 0) FROM dept
---- sorted
1 | 0 | 0
2 | 0 | 0
3 | NULL | 1
4 | NULL | 1

SELECT NULL IN (SELECT id FROM dept), NULL IN (SELECT id FROM dept WHERE id > 9), NULL > ALL (SELECT 1 FROM dept WHERE 0)
----
NULL | 0 | 1

SELECT id, pay > ANY (SELECT pay FROM emp WHERE dept = 1), pay >= ALL (SELECT pay FROM emp WHERE dept = 2) FROM emp
---- sorted
1 | 1 | 0
2 | 0 | 0
3 | 1 | 0
4 | NULL | NULL
5 | 0 | 0
6 | 1 | NULL

SELECT id, pay = ALL (SELECT pay FROM emp WHERE id IN (1, 3)), pay <> ANY (SELECT pay FROM emp x WHERE x.dept = emp.dept) FROM emp
---- sorted
1 | 1 | 1
2 | 0 | 1
3 | 1 | 1
4 | NULL | NULL
5 | 0 | 0
6 | 0 | 1

SELECT (2, 100) IN (SELECT dept, pay FROM emp), (2, 7) IN (SELECT dept, pay FROM emp), (1, 7) IN (SELECT dept, pay FROM emp), (NULL, 7) IN (SELECT id, id FROM dept)
----
1 | NULL | 0 | 0

SELECT id FROM emp WHERE (dept, pay) = (SELECT 2, 120)
----
6

SELECT (1, 2) < (1, 3), (1, NULL) < (2, 0), (1, NULL) < (1, 0), (1, (2, 3)) = (1, (2, 3)), (1, NULL) <> (2, 1)
----
1 | 1 | NULL | 1 | 1

SELECT id FROM emp WHERE (dept, pay) IN ((1, 100), (2, 120), (NULL, 60))
---- sorted
1
6

SELECT d.id, (SELECT COUNT(*) FROM emp e WHERE EXISTS (SELECT 1 FROM dept WHERE id = e.dept AND parent = d.id)) FROM dept d
---- sorted
1 | 3
2 | 0
3 | 0
4 | 0

SELECT dept, (SELECT name FROM dept WHERE id = MIN(emp.id)) FROM emp GROUP BY dept
---- sorted
1 | Sales
2 | Legal
NULL | NULL

SELECT (SELECT MAX(emp.id)) FROM emp
----
6

SELECT (SELECT id FROM emp WHERE id > 9), CASE WHEN 0 THEN (SELECT id FROM emp) ELSE 5 END
----
NULL | 5

SELECT (SELECT id FROM emp)
----
error 1242 (21000)

SELECT (SELECT id, pay FROM emp LIMIT 1)
----
error 1241 (21000)

SELECT 1 IN (SELECT id, pay FROM emp)
----
error 1241 (21000)

SELECT (1, 2) = (1, 2, 3)
----
error 1241 (21000)

SELECT dept FROM emp GROUP BY dept HAVING EXISTS (SELECT 1 FROM dept WHERE id = MAX(emp.id))
----
1

# A derived table shows the written table as it was before the statement. MariaDB merges it, and sees the new rows.
UPDATE emp SET pay = IF(id < 3, 1, (SELECT SUM(pay) FROM (SELECT * FROM emp) x WHERE x.id < emp.id))
----
affected 6

DELETE FROM emp WHERE id IN (SELECT id FROM (SELECT id FROM emp WHERE id > 4) x)
----
affected 2

SELECT id, pay, null, (1) FROM emp ORDER BY id
---- manual names
id | pay | NULL | 1
1 | 1.00 | NULL | 1
2 | 1.00 | NULL | 1
3 | 180.50 | NULL | 1
4 | 280.50 | NULL | 1
