# ORDER BY, LIMIT, index ranges and user variables.
CREATE TABLE dept (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL, parent INT, UNIQUE (name));
INSERT INTO dept VALUES (1, 'Sales', NULL), (2, 'Labs', 1), (3, 'Legal', 1), (4, 'Optics', 2);
CREATE TABLE emp (id INT PRIMARY KEY, name VARCHAR(20), dept INT, pay DECIMAL(8, 2), hired DATE, KEY (dept, pay));
INSERT INTO emp VALUES
  (1, 'Ada', 1, 100, '2020-01-01'), (2, 'bob', 1, 80.5, '2020-01-03'), (3, 'Cy', 2, 100, '2020-02-01'),
  (4, 'ada', 2, NULL, NULL), (5, 'Eve', NULL, 60, '2020-01-02'), (6, NULL, 2, 120, '2020-02-01')

SELECT id FROM emp ORDER BY name DESC, id
----
5
3
2
1
4
6

SELECT id, pay AS dept FROM emp ORDER BY dept, 1 DESC
----
4 | NULL
5 | 60.00
2 | 80.50
3 | 100.00
1 | 100.00
6 | 120.00

SELECT id FROM emp ORDER BY pay IS NULL, -pay, id LIMIT 1, 3
----
1
3
2

SELECT id FROM emp WHERE dept = 2 ORDER BY pay DESC
----
6
3
4

SELECT id FROM emp WHERE dept IN (2, 1) AND pay BETWEEN 80.499 AND 100.001 ORDER BY dept DESC, pay DESC
----
3
1
2

SELECT id FROM emp WHERE dept IS NULL OR dept > 1.5 ORDER BY id
----
3
4
5
6

SELECT id FROM emp WHERE id < 2.5 OR id >= 5.5 OR id = 3.5 OR id IN (2, 2, NULL) ORDER BY id DESC
----
6
2
1

SELECT id FROM emp WHERE id <> 3 AND id > -1e30 AND id < 99999999999999999999 AND id <> '4' ORDER BY id
----
1
2
5
6

SELECT id FROM dept WHERE name LIKE 'l%' ORDER BY name
----
2
3

SELECT id FROM emp FORCE INDEX (dept) WHERE dept = 1 AND pay = 80.5 AND id = 2
----
2

SELECT id FROM emp LIMIT 0
----
(no rows)

SELECT SQL_CALC_FOUND_ROWS id FROM emp WHERE dept > 0 ORDER BY id LIMIT 2
----
1
2

SELECT FOUND_ROWS()
----
5

SELECT id, @n := @n + 1 FROM emp, (SELECT @n := 0) start WHERE dept = 2 ORDER BY id
----
3 | 1
4 | 2
6 | 3

SELECT id, pay INTO @id, @pay FROM emp WHERE id = 2
----
affected 1

SELECT @id, @pay, @unset, (SELECT name FROM emp WHERE id = @id)
----
2 | 80.50 | NULL | bob

SELECT id INTO @id FROM emp
----
error 1172 (42000)

SELECT id FROM emp ORDER BY missing
----
error 1054 (42S22)
