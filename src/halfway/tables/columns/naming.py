"""Find the columns that the user names, and list a table's columns in errors."""

from halfway.errors import InputError
from halfway.tables.cells import as_trimmed_text
from halfway.tables.columns.vocabulary import squashed
from halfway.tables.table import Table

_MOST_LISTED = 40


def names_in(*choices: str | None) -> list[str]:
    """Return what may be names of columns in the values of options."""
    names = [name.strip() for choice in choices if choice for name in (choice, *choice.split(","))]
    return [name for name in names if not name.isdecimal()]


def column_called(table: Table, choice: str, option: str) -> int:
    """Return the position of a column given by its name or its number."""
    found = _called(table, choice)
    if len(found) == 1:
        return found[0]
    problem = f"has {len(found)} columns called {choice.strip()!r}" if found else f"has no column {choice.strip()!r}"
    raise InputError(f"{table.name} {problem}. Give {option} by name or number from these:\n{column_listing(table)}")


def _called(table: Table, choice: str) -> list[int]:
    choice = choice.strip()
    for spelling in (str.strip, lambda name: name.strip().casefold(), squashed):
        found = [column for column, name in enumerate(table.names) if spelling(name) == spelling(choice) != ""]
        if found:
            return found
    return [column for column in range(len(table.names)) if choice == str(column + 1)]


def column_listing(table: Table) -> str:
    """Return a line for each column, with its number, its name and its first cell."""
    lines = []
    for number, (name, cells) in enumerate(zip(table.names[:_MOST_LISTED], table.sample.columns, strict=False), 1):
        example = f", such as {as_trimmed_text(cells)[0].as_py()[:40]!r}" if len(cells) else ""
        lines.append(f"  {number:2}  {name.strip()[:40]!r}{example}")
    more = len(table.names) - _MOST_LISTED
    return "\n".join([*lines, f"      and {more:,} more"] if more > 0 else lines)
