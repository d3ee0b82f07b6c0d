"""Writes and reads through PyMySQL. Takes the server's port."""
import sys
from datetime import datetime, timedelta
from decimal import Decimal

import pymysql

connection = pymysql.connect(host="127.0.0.1", port=int(sys.argv[1]), user="app", password="secret", database="app")
cursor = connection.cursor()
cursor.execute("CREATE TABLE t (name TEXT, n BIGINT, price DECIMAL(8, 2), at DATETIME(6), took TIME, photo BLOB, tags JSON)")
row = ("Zoë 🦊", 2**53 + 1, Decimal("1.50"), datetime(2024, 2, 29, 1, 2, 3, 456789), timedelta(hours=3), b"\0'\\\xff", '["a", 1]')
insert = "INSERT INTO t VALUES (%s, %s, %s, %s, %s, %s, %s)"
cursor.executemany(insert, [row, row])
connection.commit()
cursor.execute(insert, row)
connection.rollback()

cursor.execute("CREATE PROCEDURE everything(OUT total INT) BEGIN SELECT * FROM t; SET total = FOUND_ROWS(); END")
cursor.callproc("everything", [0])
found = cursor.fetchall()
assert found == (row, row), found
cursor.execute("SELECT @_everything_0")
print(cursor.fetchone()[0], "rows")
