# Joins of every kind, and derived tables.
CREATE TABLE dept (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL, parent INT, UNIQUE (name));
INSERT INTO dept VALUES (1, 'Sales', NULL), (2, 'Labs', 1), (3, 'Legal', 1), (4, 'Optics', 2);
CREATE TABLE emp (id INT PRIMARY KEY, name VARCHAR(20), dept INT, pay DECIMAL(8, 2), hired DATE, KEY (dept, pay));
INSERT INTO emp VALUES
  (1, 'Ada', 1, 100, '2020-01-01'), (2, 'bob', 1, 80.5, '2020-01-03'), (3, 'Cy', 2, 100, '2020-02-01'),
  (4, 'ada', 2, NULL, NULL), (5, 'Eve', NULL, 60, '2020-01-02'), (6, NULL, 2, 120, '2020-02-01')

SELECT e.id, d.name FROM emp e JOIN dept d ON d.id = e.dept
---- sorted
1 | Sales
2 | Sales
3 | Labs
4 | Labs
6 | Labs

SELECT e.id, d.name FROM emp e LEFT JOIN dept d ON d.id = e.dept AND d.name <> 'Labs'
---- sorted
1 | Sales
2 | Sales
3 | NULL
4 | NULL
5 | NULL
6 | NULL

SELECT e.id, d.name FROM emp e RIGHT JOIN dept d ON d.id = e.dept WHERE e.id IS NULL
---- sorted
NULL | Legal
NULL | Optics

SELECT d.id, e.id FROM dept d LEFT JOIN emp e ON e.pay > 90 AND d.id = 3
---- sorted
1 | NULL
2 | NULL
3 | 1
3 | 3
3 | 6
4 | NULL

SELECT d.id, e.id FROM dept d LEFT JOIN emp e ON e.dept = d.id WHERE e.pay > 90
---- sorted
1 | 1
2 | 3
2 | 6

SELECT d.id, e.id, p.name FROM dept d LEFT JOIN (emp e JOIN dept p ON p.id = e.id) ON e.dept = d.id
---- sorted
1 | 1 | Sales
1 | 2 | Labs
2 | 3 | Legal
2 | 4 | Optics
3 | NULL | NULL
4 | NULL | NULL

SELECT d.id, c.id, e.id FROM dept d LEFT JOIN dept c ON c.parent = d.id LEFT JOIN emp e ON e.dept = c.id
---- sorted
1 | 2 | 3
1 | 2 | 4
1 | 2 | 6
1 | 3 | NULL
2 | 4 | NULL
3 | NULL | NULL
4 | NULL | NULL

SELECT d.id, e.id FROM dept d LEFT JOIN emp e ON 1 = 0
---- sorted
1 | NULL
2 | NULL
3 | NULL
4 | NULL

SELECT * FROM dept JOIN emp USING (id) ORDER BY id
---- names
id | name | parent | name | dept | pay | hired
1 | Sales | NULL | Ada | 1 | 100.00 | 2020-01-01
2 | Labs | 1 | bob | 1 | 80.50 | 2020-01-03
3 | Legal | 1 | Cy | 2 | 100.00 | 2020-02-01
4 | Optics | 2 | ada | 2 | NULL | NULL

SELECT * FROM dept RIGHT JOIN emp USING (id) ORDER BY id
---- names
id | name | dept | pay | hired | name | parent
1 | Ada | 1 | 100.00 | 2020-01-01 | Sales | NULL
2 | bob | 1 | 80.50 | 2020-01-03 | Labs | 1
3 | Cy | 2 | 100.00 | 2020-02-01 | Legal | 1
4 | ada | 2 | NULL | NULL | Optics | 2
5 | Eve | NULL | 60.00 | 2020-01-02 | NULL | NULL
6 | NULL | 2 | 120.00 | 2020-02-01 | NULL | NULL

SELECT * FROM (SELECT id, pay FROM emp) a NATURAL LEFT JOIN (SELECT id, parent FROM dept) b ORDER BY id
---- names
id | pay | parent
1 | 100.00 | NULL
2 | 80.50 | 1
3 | 100.00 | 1
4 | NULL | 2
5 | 60.00 | NULL
6 | 120.00 | NULL

SELECT a.id, b.id FROM emp a JOIN emp b ON a.name = b.name AND a.id < b.id
----
1 | 4

SELECT a.id, b.id FROM emp a JOIN emp b ON a.dept <=> b.dept AND a.pay < b.pay + 1 WHERE a.id = 5
----
5 | 5

SELECT COUNT(*) FROM emp, dept a STRAIGHT_JOIN dept b
----
96

SELECT d.id, x.one FROM dept d LEFT JOIN (SELECT dept, 1 AS one FROM emp WHERE id < 3) x ON x.dept = d.id
---- sorted
1 | 1
1 | 1
2 | NULL
3 | NULL
4 | NULL

SELECT d.name, t.total FROM dept d JOIN (SELECT dept, SUM(pay) total FROM emp GROUP BY dept) t ON t.dept = d.id
---- sorted
Labs | 220.00
Sales | 180.50

SELECT x.twice FROM (SELECT id * 2 AS twice FROM emp WHERE dept = 1) x WHERE (SELECT x.twice) > 2
----
4

SELECT e.id FROM emp e, dept d WHERE (e.dept = d.id AND e.pay > 110) OR (e.dept = d.id AND d.name = 'sales')
---- sorted
1
2
6

SELECT d.id, x.id FROM dept d LEFT JOIN LATERAL (SELECT id FROM emp WHERE dept = d.id ORDER BY pay DESC LIMIT 1) x ON TRUE ORDER BY d.id
---- manual
1 | 1
2 | 6
3 | NULL
4 | NULL

SELECT b FROM (SELECT 1, 2) t (a, b)
---- manual
2

SELECT id FROM emp, dept
----
error 1052 (23000)

SELECT 1 FROM emp a, dept a
----
error 1066 (42000)

SELECT 1 FROM emp e, dept d JOIN dept p ON p.id = e.dept
----
error 1054 (42S22)

SELECT * FROM (SELECT id, id FROM emp) x
----
error 1060 (42S21)

SELECT 1 FROM emp JOIN dept USING (pay)
----
error 1054 (42S22)

SELECT x.* FROM emp
----
error 1051 (42S02)

SELECT id FROM emp USE INDEX (missing)
----
error 1176 (42000)
