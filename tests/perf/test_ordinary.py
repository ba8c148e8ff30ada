"""ordinary.py, and its draw."""

import math

import pytest

import ordinary
from common.table import read_table
from everyday.draw import generate


def test_every_problem_is_solved_and_costed(script, tmp_path):
    page = tmp_path / "page.md"
    page.write_text("<!-- begin ordinary -->\n<!-- end ordinary -->\n")
    script("ordinary.py", "--scale=0.002", "--count=5", "--repeats=1", "--page", page,
           "--keep", tmp_path / "kept")
    rows = read_table(page.read_text(), "problem")
    assert len(rows) == 15 and len(list((tmp_path / "kept").iterdir())) == 5
    assert {row["status"] for row in rows} <= {"converged", "round-off"}
    assert "Over the draw of 5" in page.read_text()


def test_the_draw_is_seeded_and_of_the_size_that_is_asked():
    inputs = [generate(0, number, 10**6)[1] for number in range(40)]
    cells = [one["grid"]["cells"] for one in inputs]
    assert sum(len(counts) == 3 for counts in cells) == 8
    assert all(math.prod(counts) == pytest.approx(1e6, rel=0.03) for counts in cells)
    assert inputs[7] == generate(0, 7, 10**6)[1] != generate(1, 7, 10**6)[1]


def test_a_problem_without_an_answer_counts_as_the_costliest():
    assert ordinary.summary([math.inf, *range(9, 0, -1)]).endswith(
        "the median cost is 5.5, the ninetieth percentile 9 and the highest inf.")


@pytest.mark.parametrize("flag", ["--scale=0", "--scale=nan", "--count=-1"])
def test_a_bad_size_is_refused(script, flag):
    assert flag.split("=")[0] in script("ordinary.py", flag, status=2)
