"""A few of the survey's problems, and the survey as a command."""

import json

import pytest

import survey
from cache import key_of
from generator import FIRST_EXTREME, FIRST_WIDER, constraints_of, family_of, generate, is_extreme

# Each family without constraints, with bounds, and with bounds and beta.
NUMBERS = [*range(0, 8), *range(40, 48), *range(120, 128)]

# Two or three of each of the wider families.
WIDER = [0, 78, 90, 49, 97, 139, 2, 92, 128, 51, 135, 28, 106, 41, 47, 95]
NUMBERS += [FIRST_WIDER + number for number in WIDER]

# Two of each of the extreme families.
EXTREME = [0, 12, 1, 137, 2, 14, 3, 7]
WIDER_EXTREME = [0, 24, 9, 49, 2, 26, 3, 11, 4, 44, 5, 13, 6, 30, 7, 31]
NUMBERS += [FIRST_EXTREME + number for number in EXTREME]
NUMBERS += [FIRST_WIDER + FIRST_EXTREME + number for number in WIDER_EXTREME]


@pytest.mark.parametrize("number", NUMBERS, ids=lambda n: f"{n}-{family_of(n)}-{constraints_of(n)}")
def test_a_random_problem_is_solved_right(minioc, number):
    outcome = survey.examine(survey.parse(["--program", str(minioc.path)]), number)
    allowed = ("right", "acceptable") if is_extreme(number) else ("right",)
    assert outcome.verdict in allowed, str(outcome)


def test_a_problem_depends_on_the_seed_and_its_number_alone():
    keys = [key_of(generate(number, seed)) for number, seed in [(9, 1), (9, 2), (41, 1), (9, 1)]]
    assert keys[0] == keys[3] and len(set(keys)) == 3


def test_the_ordinary_numbers_keep_their_problems():
    """Recorded surveys are compared by these numbers."""
    first, last = generate(9), generate(FIRST_WIDER + 28)
    assert (first.cells, first.upper) == ((30, 30), 2.1e-05)
    assert last.cells == (33, 20) and last.state_upper[0, 0] == pytest.approx(0.09631734)


@pytest.mark.parametrize("flags, ordinary, extreme", [([], 83 * 24, 332), (["--wider"], 360, 160)])
def test_a_survey_includes_its_extreme_families(flags, ordinary, extreme):
    def numbers(first, count):
        more = ["--reference-only", "--first", str(first), "--count", str(count)]
        return survey.parse(flags + more).numbers

    whole = numbers(0, ordinary)
    assert len(whole) == ordinary + extreme and sum(map(is_extreme, whole)) == extreme
    assert sorted(numbers(0, 72) + numbers(72, ordinary - 72)) == whole
    assert len(numbers(23, 1)) == 1 and len(numbers(FIRST_EXTREME, 72)) == 72


@pytest.mark.parametrize(
    "word, count, expected",
    [("short", 1, True), ("short", 2, False), ("wrong", 1, False), ("crashed", 1, False)],
)
def test_a_survey_allows_one_short_in_a_hundred_and_nothing_wrong(word, count, expected):
    assert survey.passed(["right"] * (100 - count) + [word] * count) == expected


@pytest.mark.parametrize(
    "setting, status, counts",
    [
        ("solver.traversal=flat", 0, "1 | 0 | 0 | 0 | 0"),
        ("problem.alpha=1", 1, "0 | 0 | 1 | 0 | 0"),
        ("solver={max_steps: 1, krylov: none}", 1, "0 | 0 | 0 | 1 | 0"),
        ("problem.alpha=-1", 1, "0 | 0 | 0 | 0 | 1"),
    ],
)
def test_the_command_counts_each_verdict(minioc, tmp_path, capsys, setting, status, counts):
    flags = ["--program", minioc.path, "--family", "plain", "--count", 8, "--keep", tmp_path]
    assert survey.main([*map(str, flags), "--jobs", "1", "--set", setting]) == status
    assert f"| plain | 1 | {counts} | 0 |" in capsys.readouterr().out
    assert (tmp_path / "0" / "input.yaml").exists()


def test_the_command_records_each_problem(minioc, tmp_path):
    record, cache = tmp_path / "record.jsonl", tmp_path / "cache"
    flags = ["--program", minioc.path, "--count", 2, "--record", record, "--cache", cache]
    texts = []
    for _ in range(2):  # The second takes all from the cache.
        assert survey.main([*map(str, flags), "--jobs", "1"]) == 0
        texts.append(record.read_text())
    lines = [json.loads(line) for line in texts[0].splitlines()]
    assert texts[0] == texts[1]
    assert [(line["number"], line["family"]) for line in lines] == [(0, "plain"), (1, "physical")]
    for line in lines:
        assert (line["verdict"], line["status"]) == ("right", "converged")
        assert len(line["history"]["length"]) == line["newton_steps"]
        assert sum(line["history"]["cycles"]) == line["cycles"]
        assert 0 < line["errors"]["effect_state"] < 1e-6
