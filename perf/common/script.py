"""The command line and the exit status of a script that measures one table."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from common.program import RunError
from common.table import publish


def positive(text: str) -> int:
    """A type for argparse."""
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def table_parser(description: str | None, seconds: float) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--minioc", metavar="PROGRAM", help="instead of this tree's build")
    parser.add_argument("--seconds", type=float, default=seconds,
                        help=f"bench.seconds (default: {seconds})")
    parser.add_argument("--page", type=Path, metavar="FILE",
                        help="also put the table into this Markdown page's marked block")
    return parser


def deliver_table(name: str, page: Path | None, measure: Callable[[], str]) -> int:
    """Prints the table, and puts it into the block `name` of `page`. Returns the exit status."""
    try:
        if page and not page.is_file():
            raise RunError(f"--page: there is no file {page}")
        text = measure()
        print(text)
        if page:
            publish(page, name, text)
    except (RunError, OSError) as error:
        print(f"{Path(sys.argv[0]).name}: {error}", file=sys.stderr)
        return 3 if isinstance(error, OSError) else 2
    return 0
