import java.sql.*;

/** Writes, reads and introspects through JDBC, and prints what it finds. Takes a URL. */
public class Client {
  public static void main(String[] arguments) throws SQLException {
    try (Connection connection = DriverManager.getConnection(arguments[0], "app", "secret")) {
      Statement statement = connection.createStatement();
      statement.execute("DROP TABLE IF EXISTS posts, users");
      statement.execute("CREATE TABLE users (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(20), balance BIGINT, joined DATETIME(3))");
      statement.execute("CREATE TABLE posts (author INT, FOREIGN KEY (author) REFERENCES users (id))");
      statement.execute("CREATE PROCEDURE IF NOT EXISTS twice(n INT, OUT result INT) SET result = 2 * n");
      write(connection);
      print(statement.executeQuery("SELECT * FROM users"), "id", "name", "balance", "joined");
      call(connection);
      introspect(connection.getMetaData());
      statement.execute("USE information_schema");
      System.out.println(connection.getCatalog());
    }
  }

  static void write(Connection connection) throws SQLException {
    connection.setAutoCommit(false);
    PreparedStatement insert = connection.prepareStatement("INSERT INTO users VALUES (NULL, ?, ?, ?)", Statement.RETURN_GENERATED_KEYS);
    insert.setLong(2, 9007199254740993L);
    insert.setTimestamp(3, Timestamp.valueOf("2024-02-29 12:34:56.789"));
    for (String name : new String[] {"Ada", "Zoë 🦊"}) {
      insert.setString(1, name);
      insert.addBatch();
    }
    insert.executeBatch();
    print(insert.getGeneratedKeys(), "insert_id");
    Savepoint savepoint = connection.setSavepoint();
    insert.execute();
    connection.rollback(savepoint);
    connection.commit();
  }

  static void call(Connection connection) throws SQLException {
    CallableStatement call = connection.prepareCall("{call twice(?, ?)}");
    call.setInt(1, 21);
    call.registerOutParameter(2, Types.INTEGER);
    call.execute();
    System.out.println(call.getInt(2));
  }

  static void introspect(DatabaseMetaData catalog) throws SQLException {
    print(catalog.getTables("app", null, "%", null), "TABLE_NAME", "TABLE_TYPE");
    print(catalog.getColumns("app", null, "users", "name"), "TYPE_NAME", "COLUMN_SIZE");
    print(catalog.getPrimaryKeys("app", null, "users"), "COLUMN_NAME", "PK_NAME");
    print(catalog.getIndexInfo("app", null, "posts", false, false), "INDEX_NAME");
    print(catalog.getImportedKeys("app", null, "posts"), "FKCOLUMN_NAME", "PKTABLE_NAME");
    print(catalog.getExportedKeys("app", null, "users"), "PKCOLUMN_NAME", "FKTABLE_NAME");
    print(catalog.getProcedureColumns("app", null, "twice", "%"), "COLUMN_NAME", "TYPE_NAME");
  }

  static void print(ResultSet rows, String... columns) throws SQLException {
    while (rows.next()) {
      String[] values = new String[columns.length];
      for (int i = 0; i < columns.length; i++) values[i] = rows.getString(columns[i]);
      System.out.println(String.join(" | ", values));
    }
  }
}
