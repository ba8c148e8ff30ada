"""A change of units changes neither the answer nor, by much, the work."""

import pytest

from generator import constraints_of, family_of, generate
from problem import Answer
from verdict import Errors

NUMBERS = [24, 2, 11, 46, 23]
CHANGES = [
    ("length", 3e-6),
    ("length", 7e5),
    ("state", 1.3e-6),
    ("state", 9e5),
    ("diffusion", 2.3e-6),
    ("diffusion", 6e5),
    ("weight", 1.7e-6),  # With alpha and beta, so the whole objective.
    ("weight", 1.1e6),
    ("offset", 293.15),
    ("offset", -1e4),
]


@pytest.fixture(scope="module", params=NUMBERS, ids=lambda n: f"{family_of(n)}-{constraints_of(n)}")
def original(request, minioc, tmp_path_factory):
    problem = generate(request.param)
    run = minioc.solve(problem.write(tmp_path_factory.mktemp("original")))
    assert run.succeeded, run.report["message"]
    return problem, run


def converted(answer, length=1, state=1, diffusion=1, weight=1, offset=0):
    return Answer(
        objective=answer.objective * weight * state**2 * length**answer.state.ndim,
        state=answer.state * state + offset,
        control=answer.control * diffusion * state / length**2,
    )


@pytest.mark.parametrize("quantity, value", CHANGES)
def test_units_change_neither_answer_nor_work(minioc, tmp_path, original, quantity, value):
    problem, before = original
    changed = problem.in_units(**{quantity: value})
    after = minioc.solve(changed.write(tmp_path))
    assert after.succeeded, after.report["message"]
    errors = Errors.of(after.answer, converted(before.answer, **{quantity: value}), changed)
    assert errors.right(), errors
    assert abs(after.cycles - before.cycles) <= 0.25 * before.cycles + 2
