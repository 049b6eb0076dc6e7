"""Inserting many rows of plain values. An import spends most of its time in the database here."""

from typing import Any

from sqlalchemy import Connection, Table, insert
from sqlalchemy.exc import DBAPIError

# Below this, COPY's extra round trips cost more than they save.
_ROWS_FOR_COPY = 50


def insert_rows(connection: Connection, table: Table, rows: list[tuple[Any, ...]]) -> None:
    """Every row has every column, in the table's order."""
    names = table.c.keys()
    if len(rows) < _ROWS_FOR_COPY:
        if rows:
            connection.execute(insert(table), [dict(zip(names, row, strict=True)) for row in rows])
        return
    target = f"{table.name} ({', '.join(map(connection.dialect.identifier_preparer.quote, names))})"
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES ({', '.join('?' * len(names))})", rows)
        return
    import psycopg

    driver, statement = connection.connection.driver_connection, f"COPY {target} FROM STDIN"
    assert isinstance(driver, psycopg.Connection)
    try:
        with driver.cursor() as cursor, cursor.copy(statement.encode()) as copy:
            for row in rows:
                copy.write_row(row)
    except psycopg.Error as error:
        if driver.broken:
            connection.invalidate()
        raise DBAPIError.instance(statement, None, error, psycopg.Error) from None
