# FULLTEXT indexes. Scores are rounded, since MariaDB keeps only an estimate of a table's size.
CREATE TABLE post (id INT PRIMARY KEY, title VARCHAR(80), body TEXT, FULLTEXT words (title, body));
INSERT INTO post VALUES
  (1, 'Tides of the north', 'Neap tides are weak, spring tides strong'),
  (2, 'Harbour café', 'Coffee by the harbour wall'),
  (3, 'Spring', 'Strong coffee in spring'),
  (4, NULL, 'Walls and wallpaper'),
  (5, 'Empty', NULL)

SELECT id FROM post WHERE MATCH (title, body) AGAINST ('spring')
----
3
1

SELECT id, ROUND(MATCH (body, title) AGAINST ('tides coffee'), 3) FROM post ORDER BY id
---- manual
1 | 1.466
2 | 0.158
3 | 0.158
4 | 0
5 | 0

SELECT id FROM post WHERE MATCH (title, body) AGAINST ('the by CAFE')
----
2

SELECT id FROM post WHERE MATCH (title, body) AGAINST ('+strong -coffee' IN BOOLEAN MODE)
----
1

SELECT id FROM post WHERE MATCH (title, body) AGAINST ('wall*' IN BOOLEAN MODE)
---- sorted
2
4

SELECT id FROM post WHERE MATCH (title, body) AGAINST ('"tides strong"' IN BOOLEAN MODE)
----
1

SELECT id FROM post WHERE MATCH (title, body) AGAINST ('+coffee +(north harbour)' IN BOOLEAN MODE)
----
2

SELECT id FROM post WHERE MATCH (title, body) AGAINST ('-coffee' IN BOOLEAN MODE)
----
(no rows)

UPDATE post SET body = 'Tea' WHERE id = 3;
DELETE FROM post WHERE MATCH (title, body) AGAINST ('neap');
ALTER TABLE post ADD FULLTEXT (body)

SELECT id FROM post WHERE MATCH (title, body) AGAINST ('coffee strong')
----
2

SELECT id FROM post WHERE MATCH (body) AGAINST ('tea harbour') ORDER BY id DESC
----
3
2

SELECT id FROM post WHERE MATCH (title) AGAINST ('spring')
----
error 1191 (HY000)

SELECT id FROM post WHERE MATCH (body) AGAINST (title)
----
error 1210 (HY000)

# A prefix matches no word that merely sorts next to it.
CREATE TABLE neighbours (word VARCHAR(20), FULLTEXT (word));
INSERT INTO neighbours VALUES ('car'), ('case'), ('cat')

SELECT word FROM neighbours WHERE MATCH (word) AGAINST ('cas*' IN BOOLEAN MODE)
---- manual
case
