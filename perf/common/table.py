"""Writes Markdown tables, aligned so that they also read well in a terminal, and reads them."""

from __future__ import annotations

import re
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

Row = dict[str, str]


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e3 <= abs(value) < 1e6 else f"{value:.3g}"
    return "" if value is None else " ".join(str(value).split()).replace("|", "\\|")


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Floats get three digits and None is left blank. There is no final newline."""
    lines = [[_cell(value) for value in row] for row in [header, *rows]]
    widths = [max(3, *map(len, column)) for column in zip(*lines)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)


def read_table(text: str, first_column: str) -> list[Row]:
    """The rows, by column, of the table in `text` whose header begins with `first_column`."""
    for table in re.findall(r"(?:^\|.*\n?)+", text, re.MULTILINE):
        lines = [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
                 for line in table.splitlines()]
        if lines[0][:1] == [first_column]:
            if any(len(line) != len(lines[0]) for line in lines):
                raise ValueError(f"the rows of the table '{first_column}' differ in length")
            return [dict(zip(lines[0], line)) for line in lines[2:]]
    raise ValueError(f"there is no table whose first column is '{first_column}'")


def number(row: Row, column: str) -> float:
    """Reads 4,028 as 4028, and 61% as 61."""
    if column not in row:
        raise ValueError(f"the table has no column '{column}'")
    try:
        return float(row[column].replace(",", "").removesuffix("%"))
    except ValueError:
        raise ValueError(f"column '{column}' holds '{row[column]}', which is no number") from None


def _split_at_block(page: Path, name: str) -> list[str]:
    """What stands before, between and after <!-- begin NAME --> and <!-- end NAME -->."""
    begin, end = (re.escape(f"<!-- {word} {name} -->") for word in ("begin", "end"))
    parts = re.split(f"(?<={begin})(.*?)(?={end})", page.read_text("utf-8"), flags=re.DOTALL)
    if len(parts) != 3:
        raise ValueError(f"{page} must hold one block named {name}, not {len(parts) // 2}")
    return parts


def read_block(page: Path, name: str) -> str:
    return _split_at_block(page, name)[1].strip()


def replace_block(page: Path, name: str, text: str) -> None:
    before, _, after = _split_at_block(page, name)
    page.write_text(f"{before}\n{text}\n{after}", "utf-8")


def publish(page: Path, name: str, text: str, picture: Path | None = None) -> None:
    """Fills the block and replaces the picture images/NAME.png, where the page has them."""
    content = page.read_text("utf-8")
    if f"<!-- begin {name} -->" in content:
        replace_block(page, name, text)
    if picture and f"images/{name}.png" in content:
        (page.parent / "images").mkdir(exist_ok=True)
        shutil.copyfile(picture, page.parent / "images" / f"{name}.png")
