SELECT 'Michael!' REGEXP '.*', 'a' REGEXP '^[a-d]', 'a' REGEXP 'A', 'a' COLLATE utf8mb4_bin REGEXP 'A', 'é' RLIKE '^[[:alpha:]]$', 'é' REGEXP '\\w', 'a]' REGEXP '[]]', NULL REGEXP 'a', 'a.b' REGEXP 'a\\.b'
----
1 | 1 | 1 | 0 | 1 | 1 | 1 | NULL | 1

SELECT 'abab' REGEXP '^(ab)\\1$', 'ab' REGEXP 'a(?!b)', 'pass1' REGEXP '^(?=.*\\d)(?=.*[a-z]).{5,}$', 'a word' REGEXP '\\bword\\b'
----
1 | 0 | 1 | 1

SELECT REGEXP_LIKE('CamelCase', 'CAMELCASE', 'c'), REGEXP_LIKE('a\nb', '^b$'), REGEXP_LIKE('a\nb', '^b$', 'm'), REGEXP_LIKE('a\nb', 'a.b', 'n')
---- manual
0 | 0 | 1 | 1

SELECT REGEXP_INSTR('dog cat dog', 'dog'), REGEXP_INSTR('dog cat dog', 'dog', 2), REGEXP_INSTR('aa aaa aaaa', 'a{4}'), REGEXP_INSTR('dog cat dog', 'dog', 1, 2, 1)
---- manual
1 | 9 | 8 | 12

SELECT REGEXP_SUBSTR('abc def ghi', '[a-z]+'), REGEXP_SUBSTR('abc def ghi', '[a-z]+', 1, 3), REGEXP_SUBSTR('abc', 'x')
---- manual
abc | ghi | NULL

SELECT REGEXP_REPLACE('a b c', 'b', 'X'), REGEXP_REPLACE('abc def ghi', '[a-z]+', 'X', 1, 3), REGEXP_REPLACE('ab', '(a)(b)', '$2\\$$1')
---- manual
a X c | abc def X | b$a

SELECT 'a' REGEXP '('
---- manual
error 3691 (HY000)

SELECT 'a' REGEXP '[a'
---- manual
error 3696 (HY000)

SELECT REGEXP_LIKE('a', 'a', 'x')
---- manual
error 1210 (HY000)

SELECT REGEXP_SUBSTR('a', 'a', 5)
---- manual
error 3686 (HY000)

# A pathological pattern is either matched in linear time or stopped.
SELECT CONCAT(REPEAT('a', 5000), '!') REGEXP '^(a+)+$'
---- manual
0

SELECT CONCAT(REPEAT('a', 5000), '!') REGEXP '^(a+)+\\1$'
---- manual
error 3699 (HY000)
