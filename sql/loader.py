"""Load the `.sql` files beside this one, and bring a warehouse to the current format."""

from pathlib import Path

from duckdb import DuckDBPyConnection

_HERE = Path(__file__).parent
# A migration is a numbered folder of scripts. A released one is never edited.
MIGRATIONS = _HERE / "migrations"


def script(name: str) -> str:
    """The text of `name.sql`, as in `views/edition`."""
    return (_HERE / f"{name}.sql").read_text(encoding="utf-8")


def script_names(folder: str) -> list[str]:
    return sorted(f"{folder}/{path.stem}" for path in (_HERE / folder).glob("*.sql"))


def all_scripts() -> list[Path]:
    return list(_HERE.rglob("*.sql"))


def current_version() -> int:
    return max(int(folder.name) for folder in MIGRATIONS.glob("[0-9]*"))


def stored_version(connection: DuckDBPyConnection) -> int:
    return int(connection.table("format_version").max("version").fetchall()[0][0])


def migrate(connection: DuckDBPyConnection, stored: int) -> None:
    """Apply each migration after version `stored`, whole or not at all."""
    for version in range(stored + 1, current_version() + 1):
        connection.begin()
        for path in sorted((MIGRATIONS / f"{version:04}").glob("*.sql")):
            connection.execute(path.read_text(encoding="utf-8"))
        connection.execute("INSERT INTO format_version VALUES (?)", [version])
        connection.commit()
