"""sizes.py, and how two runs take turns."""

import os
import sys

import pytest

import sizes
from common.program import RunError
from harness.turns import Player, Tally, time_in_turns


def test_the_table_takes_in_the_coarser_grids(script, tmp_path):
    page = tmp_path / "page.md"
    page.write_text("<!-- begin sizes-2d -->\n<!-- end sizes-2d -->\n")
    script("sizes.py", "128", "32", "--threads=1", "--seconds=0", "--page", page)
    lines = page.read_text().splitlines()
    rows = [line.replace("|", " ").split() for line in lines[3:6]]
    assert [row[:2] for row in rows] == [["32x32", "2"], ["64x64", "2"], ["128x128", "2"]]
    assert lines[7].startswith("The highest figure is")


def test_a_figure_stands_over_that_of_the_base_beside_it():
    def size(cells, unknowns):
        return {"cells": [cells, cells], "unknowns": unknowns, "cycles": 2, "flops": 1, "solves": 3,
                "error": {"state": 0, "adjoint": 0}}

    lines = sizes.table_of([sizes.Comparison(size(32, 1e6), Tally(21, 1), Tally(20, 1)),
                            sizes.Comparison(size(64, 4e6), Tally(6, 2), Tally(30, 2))]).split("\n")
    assert [line.replace("|", " ").split()[-3:] for line in lines[2:4]] == [
        ["21", "20", "1.05"], ["12", "15", "0.80"]]
    assert lines[-1] == "The highest figure is 31% above the lowest."


def test_a_program_that_cannot_start_is_a_failed_run(script, tmp_path):
    program = tmp_path / "minioc"
    program.touch(mode=0o755)
    assert "cannot start" in script("sizes.py", "32", "--minioc", program, status=2)


def test_a_size_that_is_refused_says_why(script):
    assert "32 or more cells" in script("sizes.py", "8", status=2)
    assert "at least 1" in script("sizes.py", "0", status=2)


def mock_run(program):
    return Player([sys.executable, "-c", f"import os, sys, time\n{program}"], threads=1)


def test_a_run_stands_still_between_its_turns_and_does_not_outlive_them(tmp_path):
    with mock_run(f"open({str(tmp_path / 'pid')!r}, 'w').write(str(os.getpid()))\n"
                  "os.write(2, b'timing starts\\n')\ntime.sleep(600)") as player:
        player.run_to_timing()
        tally = Tally()
        assert not player.take_turn(tally)
        assert tally.solves == 0 and tally.seconds > 0
        pid = int((tmp_path / "pid").read_text())
        assert os.WIFSTOPPED(os.waitpid(pid, os.WUNTRACED)[1])
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


@pytest.mark.parametrize("program, message", [
    ("pass", "did not say when its timing starts"),
    ("sys.exit('no room')", "exited with 1\nno room")])
def test_a_run_that_ends_early_is_an_error(program, message):
    with mock_run(program) as player, pytest.raises(RunError, match=message):
        player.run_to_timing()


class Scripted:
    """Takes `turns` turns of a second for `solves` solves."""

    def __init__(self, turns, solves):
        self.turns, self.solves = turns, solves

    def __enter__(self):
        return self

    def __exit__(self, *_):
        assert self.turns == 0

    def run_to_timing(self):
        pass

    def take_turn(self, tally):
        self.turns -= 1
        tally.seconds += 1
        tally.solves += self.solves * (self.turns == 0)
        return self.turns == 0


def test_a_partner_counts_for_the_seconds_that_it_shared():
    partners = iter([Scripted(turns=4, solves=8), Scripted(turns=4, solves=40)])
    own, base = time_in_turns(Scripted(turns=5, solves=3), lambda: next(partners))
    assert own == Tally(solves=3, seconds=5)
    assert base == Tally(solves=4 * 2 + 1 * 10, seconds=5)
