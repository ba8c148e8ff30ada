"""What counts as a number, and what is refused under its keyword's name."""

from decimal import Decimal
from fractions import Fraction

import minioc
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import xarray as xr

ONES = np.ones((5, 5))


@pytest.mark.parametrize("wrap", [
    np.array, lambda v: np.array([v]), lambda v: np.array([[[v]]]), lambda v: np.ma.array(v),
    lambda v: np.array(v, object), xr.DataArray, lambda v: xr.DataArray([v], [("time", [3])]),
    lambda v: pd.Series([v], ["a"]), lambda v: pd.DataFrame([[v]]),
])
def test_an_array_with_one_element_is_a_number(wrap):
    def solve(n):
        return minioc.solve(
            cells=(n(6), n(4)), size=[n(2), 1], alpha=n(0.01), beta=n(0.001), target=n(1),
            upper=n(3), diffusion=n(2), reaction={"cubic": n(1)}, walls={"x_low": {"flux": n(1)}},
            solver={"tolerance": n(1e-6), "pre": n(2), "smoother": "cjr"})

    given, plain = solve(wrap), solve(lambda number: number)
    assert (given.nodes, given.alpha, given.cycles) == (plain.nodes, 0.01, plain.cycles)
    np.testing.assert_allclose(given.control, plain.control, atol=1e-12)


def test_so_is_one_that_a_function_returns():
    assert np.all(minioc.solve(cells=(4, 4), alpha=1, upper=5,
                               lower=lambda x, y: np.array([5.0])).control == 5)


def test_a_block_of_one_node_stays_a_field_as_on_the_other_ranks():
    own = minioc.Nodes((2, 2), (1, 1), (0, 0), begin=(2, 2), end=(3, 3))
    tree = minioc._keywords.tree_of(dict(target=np.array([[7.0]]), source=np.array([7.0]),
                                         weight=xr.DataArray([7], [("x", [1])])), own)
    assert tree["target"].tolist() == tree["weight"].tolist() == [[7]] and tree["source"] == "7.0"


class Unwilling:
    """Like an array in a GPU's memory."""

    def __array__(self, *_, **__):
        raise TypeError("copy it to the host first")


def holding_itself(container, key):
    container[key] = container
    return container


UNREADABLE = {
    "ragged": [[1, 2], [3]], "strings": ONES.astype(str), "string": np.array(["1"]),
    "complex": ONES * 1j, "one complex": np.array([1j]), "0-d complex": np.array(1j),
    "masked": np.ma.array(ONES, mask=True), "one masked": np.ma.masked,
    "masked rows": list(np.ma.array(ONES, mask=np.eye(5))), "objects": ONES.astype(object),
    "nones": [[None] * 5] * 5, "dates": ONES.astype("M8[s]"), "records": np.zeros((5, 5), "f8, f8"),
    "csr": scipy.sparse.csr_matrix(ONES), "dok": scipy.sparse.dok_matrix(ONES), "set": {4, 5},
    "frozenset": frozenset({4, 5}), "bytes": b"44", "bytearray": bytearray(b"4"), "empty": [],
    "object": object(), "decimal": Decimal(1), "huge": Fraction(10**400), "long": 10**5000,
    "surrogate": "\udc80", "surrogate key": {"\udc80": 1}, "unwilling": Unwilling(),
    "circular list": holding_itself([0], 0), "circular dict": holding_itself({}, "file"),
    "four axes": np.ones((2, 2, 2, 2)), "table": pd.DataFrame({"a": ["b", "c"]}),
}
PLACES = {
    "cells": lambda v: {"cells": v}, "size": lambda v: {"size": (1, v)},
    "alpha": lambda v: {"alpha": v}, "source": lambda v: {"source": v},
    "weight": lambda v: {"weight": lambda x, y: v}, "walls": lambda v: {"walls": v},
    "reaction.cubic": lambda v: {"reaction": {"cubic": v}}, "solver": lambda v: {"solver": v},
    "solver.tolerance": lambda v: {"solver": {"tolerance": v}},
}


@pytest.mark.parametrize("name", UNREADABLE)
def test_anything_else_is_a_value_error_that_names_the_keyword(name):
    for key, place in PLACES.items():
        with pytest.raises(ValueError, match=rf"^(grid\.|problem\.)?{key}\b"):
            minioc.solve(**dict(cells=(4, 4), alpha=1) | place(UNREADABLE[name]))
