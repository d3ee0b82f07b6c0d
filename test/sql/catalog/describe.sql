# SHOW and information_schema. MariaDB words these differently, so most answers follow MySQL's manual.
CREATE TABLE maker (id INT UNSIGNED AUTO_INCREMENT PRIMARY KEY, name VARCHAR(20) NOT NULL UNIQUE) COMMENT 'it''s';
CREATE TABLE item (
  id BIGINT PRIMARY KEY,
  maker INT UNSIGNED,
  price DECIMAL(8, 2) NOT NULL DEFAULT 1.5 COMMENT 'net',
  code CHAR(3) CHARACTER SET latin1 DEFAULT 'a''b',
  notes TEXT,
  seen TIMESTAMP(3) NULL DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3),
  KEY by_price (price DESC, notes(5)),
  CONSTRAINT made FOREIGN KEY (maker) REFERENCES maker (id) ON DELETE CASCADE
);
CREATE VIEW cheap AS SELECT id, price FROM item WHERE price < 2;
CREATE TRIGGER stamp BEFORE INSERT ON item FOR EACH ROW SET NEW.code = 'x';
CREATE FUNCTION twice(n INT) RETURNS BIGINT DETERMINISTIC RETURN 2 * n;
INSERT INTO maker (name) VALUES ('a'), ('b')

SHOW FULL TABLES
---- names
Tables_in_catalog_describe | Table_type
cheap | VIEW
item | BASE TABLE
maker | BASE TABLE

SHOW TABLES LIKE 'm%'
---- names
Tables_in_catalog_describe (m%)
maker

SHOW TABLES WHERE Tables_in_catalog_describe > 'j'
----
maker

DESCRIBE item
---- manual
id | bigint | NO | PRI | NULL | ''
maker | int unsigned | YES | MUL | NULL | ''
price | decimal(8,2) | NO | MUL | 1.50 | ''
code | char(3) | YES | '' | a'b | ''
notes | text | YES | '' | NULL | ''
seen | timestamp(3) | YES | '' | CURRENT_TIMESTAMP(3) | DEFAULT_GENERATED on update CURRENT_TIMESTAMP(3)

SELECT column_name, data_type, character_maximum_length, numeric_precision, numeric_scale, datetime_precision
FROM information_schema.columns WHERE table_schema = DATABASE() AND table_name IN ('item', 'cheap')
ORDER BY table_name, ordinal_position
----
id | bigint | NULL | 19 | 0 | NULL
price | decimal | NULL | 8 | 2 | NULL
id | bigint | NULL | 19 | 0 | NULL
maker | int | NULL | 10 | 0 | NULL
price | decimal | NULL | 8 | 2 | NULL
code | char | 3 | NULL | NULL | NULL
notes | text | 65535 | NULL | NULL | NULL
seen | timestamp | NULL | NULL | NULL | 3

SELECT column_name FROM information_schema.columns WHERE table_schema = DATABASE() AND column_key = 'uni'
---- manual names
COLUMN_NAME
name

SELECT index_name, non_unique, seq_in_index, column_name, collation, sub_part FROM information_schema.statistics
WHERE table_schema = DATABASE() AND table_name = 'item' ORDER BY 1, 3
----
by_price | 1 | 1 | price | D | NULL
by_price | 1 | 2 | notes | A | 5
made | 1 | 1 | maker | A | NULL
PRIMARY | 0 | 1 | id | A | NULL

SELECT k.constraint_name, column_name, k.referenced_table_name, referenced_column_name, delete_rule, unique_constraint_name
FROM information_schema.key_column_usage k JOIN information_schema.referential_constraints r USING (constraint_schema, constraint_name)
WHERE constraint_schema = DATABASE()
----
made | maker | maker | id | CASCADE | PRIMARY

SELECT table_name, auto_increment, table_comment FROM information_schema.tables WHERE table_schema = DATABASE() AND table_name = 'maker'
UNION SELECT table_name, auto_increment, table_comment FROM information_schema.tables WHERE table_schema = DATABASE() AND table_type = 'VIEW'
---- sorted
cheap | NULL | VIEW
maker | 3 | it's

SELECT trigger_name, action_timing, event_manipulation, action_statement FROM information_schema.triggers WHERE trigger_schema = DATABASE()
----
stamp | BEFORE | INSERT | SET NEW.code = 'x'

SELECT ordinal_position, parameter_name, data_type FROM information_schema.parameters WHERE specific_schema = DATABASE()
----
0 | NULL | bigint
1 | n | int

SELECT COUNT(*) FROM information_schema.files, information_schema.column_statistics
---- manual
0

SHOW COLUMNS FROM missing
----
error 1146 (42S02)

SHOW TABLES FROM missing
----
error 1049 (42000)

SHOW CREATE VIEW item
----
error 1347 (HY000)

SHOW CREATE PROCEDURE twice
----
error 1305 (42000)
