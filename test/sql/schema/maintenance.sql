CREATE TABLE t (id INT PRIMARY KEY, a VARCHAR(9), KEY (a));
INSERT INTO t VALUES (1, 'x'), (2, NULL)

CHECK TABLE t
---- names
Table | Op | Msg_type | Msg_text
schema_maintenance.t | check | status | OK

ANALYZE TABLE t
---- manual
schema_maintenance.t | analyze | status | OK

OPTIMIZE TABLE t
---- manual
schema_maintenance.t | optimize | status | OK

CHECK TABLE missing
----
schema_maintenance.missing | check | Error | Table 'schema_maintenance.missing' doesn't exist
schema_maintenance.missing | check | status | Operation failed

CHECKSUM TABLE missing
---- names
Table | Checksum
schema_maintenance.missing | NULL

SELECT * FROM t ORDER BY id
----
1 | x
2 | NULL
