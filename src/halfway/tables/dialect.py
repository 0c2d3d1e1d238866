"""How a table is spelled as text."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Dialect:
    """The encoding and punctuation of a table. Output follows the input's, so that the same program can open it."""

    encoding: str = "utf-8"
    separator: str = ","
    decimal_mark: str = "."
    line_end: str = "\n"
    names_separator: bool = False  # Whether the first line is `sep=;`, as Excel understands it.


PLAIN = Dialect()
FOR_EXCEL = Dialect("utf-8-sig", line_end="\r\n")
