"""Markdown tables, aligned so that they also read well in a terminal."""

from __future__ import annotations

import re
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path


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


def replace_block(page: Path, name: str, text: str) -> None:
    """Puts `text` between the lines <!-- begin NAME --> and <!-- end NAME --> of a page."""
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    block = re.compile(re.escape(begin) + ".*?" + re.escape(end), re.DOTALL)
    content, count = block.subn(lambda _: f"{begin}\n{text}\n{end}", page.read_text("utf-8"))
    if count != 1:
        raise ValueError(f"{page} must hold one block named {name}, not {count}")
    page.write_text(content, "utf-8")


def publish(page: Path, name: str, text: str, picture: Path | None = None) -> None:
    """Fills the block and replaces the picture images/NAME.png, where the page has them."""
    content = page.read_text("utf-8")
    if f"<!-- begin {name} -->" in content:
        replace_block(page, name, text)
    if picture and f"images/{name}.png" in content:
        (page.parent / "images").mkdir(exist_ok=True)
        shutil.copyfile(picture, page.parent / "images" / f"{name}.png")
