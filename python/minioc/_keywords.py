"""Turns keywords into what an input file would hold, for the program's own readers to judge.

The result is a tree of dictionaries, lists, strings and arrays. No default and no rule about
values is known here.
"""

from __future__ import annotations

import inspect
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._library import core
from ._nodes import Nodes
from ._ranks import ranks_of

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

Tree = dict[str, Any]

# A sequence is a list for these keys, and an array for any other.
_LIST_KEYS = {*core.grid_keys, "alpha", "beta"}


def load(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The keywords of an input file or a report of the program: its grid, problem and solver.

        minioc.solve(**minioc.load("inputs/heaters.yaml") | {"beta": 0.1})

    A fault in the file raises ValueError with its line.
    """
    return core.load(Path(path).read_bytes(), os.fsencode(path))


def nodes(*, comm: Intracomm | None = None, **keywords: Any) -> Nodes:
    """The nodes that `solve` would give this process for the same keywords. Only `cells` is needed.

        x, y = minioc.nodes(cells=(256, 128), size=(2, 1)).coordinates
    """
    # The problem's values do not matter here. Its keys stay, so that a misspelt `cells` is named.
    tree = tree_of({key: value if key in (*core.grid_keys, "solver") else ""
                    for key, value in keywords.items()})
    layout = core.Input(tree).layout(ranks_of(comm))
    return Nodes(**{name: tuple(values) for name, values in layout.items()})


def tree_of(keywords: Mapping[Any, Any], at: Nodes | None = None, copy: bool = False,
            prefix: str = "") -> Tree:
    """Functions are called `at` these nodes. A key whose value is None is left out."""
    return {str(key): _entry(value, f"{prefix}{key}", at, copy)
            for key, value in keywords.items() if value is not None}


def _entry(value: Any, key: str, at: Nodes | None, copy: bool) -> Any:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, (str, os.PathLike)) and key.endswith(".file"):
        return os.fsencode(value)
    if isinstance(value, os.PathLike):
        return {"file": os.fsencode(value)}
    if isinstance(value, str):
        return value
    if isinstance(value, (bool, np.bool_)):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return str(value) if isinstance(value, numbers.Integral) else repr(float(value))
    if isinstance(value, Mapping):
        return tree_of(value, at, copy, key + ".")
    if key in _LIST_KEYS and isinstance(value, Iterable) and not isinstance(value, (set, bytes)):
        return [_entry(item, key, None, copy) for item in value]
    if callable(value) and at is not None:
        value = _values_of(value, key, at)
    return _array(value, key, copy)


def _values_of(function: Callable[..., Any], key: str, at: Nodes) -> Any:
    coordinates = at.coordinates
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # Compiled functions may have none.
        signature = None
    try:
        if signature is not None:
            signature.bind(*coordinates)
    except TypeError:
        raise ValueError(f"{key}: on this grid a function takes "
                         f"({', '.join('xyz'[:len(coordinates)])}), not {signature}") from None
    values = function(*coordinates)
    return np.broadcast_to(values, at.shape) if np.ndim(values) == 0 else values


def _array(value: Any, key: str, copy: bool) -> NDArray[Any]:
    if isinstance(value, np.ma.MaskedArray) and value.dtype.kind in "biuf":
        return np.where(value.mask, np.nan, value.data)
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{key}: cannot make an array of it: {error}") from None
    if array.ndim == 0:
        raise ValueError(f"{key}: cannot use a value of type {type(value).__name__}")
    if array.dtype.kind == "f" and array.itemsize > 8:  # Its layout differs between machines.
        return array.astype(np.float64)
    return array.copy(order="K") if copy else array
