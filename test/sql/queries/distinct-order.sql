CREATE TABLE words (id INT PRIMARY KEY, word VARCHAR(10) COLLATE utf8mb4_general_ci, size INT);
INSERT INTO words VALUES (1, 'pear', 4), (2, 'PEAR', 4), (3, NULL, NULL), (4, 'fig', 3), (5, 'pear ', 5), (6, NULL, NULL), (7, 'fig', 3)

SELECT DISTINCT word FROM words ORDER BY word
----
NULL
fig
pear

SELECT DISTINCT word, size FROM words ORDER BY size DESC, word
----
'pear ' | 5
pear | 4
fig | 3
NULL | NULL

SELECT DISTINCT word, size FROM words ORDER BY word, size LIMIT 2 OFFSET 1
----
fig | 3
pear | 4

SELECT DISTINCT size FROM words WHERE id > 7 ORDER BY size
----
(no rows)
