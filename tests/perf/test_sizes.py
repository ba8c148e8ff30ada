"""sizes.py, and how two runs take turns."""

import os
import sys

import pytest

from common.program import RunError
from harness.turns import Player, Tally, time_in_turns


def test_the_table_takes_in_the_coarser_grids(script, tmp_path):
    page = tmp_path / "page.md"
    page.write_text("<!-- begin sizes-2d -->\n<!-- end sizes-2d -->\n")
    script("sizes.py", "128", "32", "--threads=1", "--seconds=0", "--page", page)
    lines = page.read_text().splitlines()
    rows = [line.replace("|", " ").split() for line in lines[3:6]]
    assert [row[:2] for row in rows] == [["32x32", "2"], ["64x64", "2"], ["128x128", "2"]]
    for *_, figure, base, ratio in rows:
        assert float(ratio) == pytest.approx(float(figure) / float(base), rel=0.011, abs=0.006)
    assert lines[7].startswith("The highest figure is")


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
