"""Makes a NumPy array of a keyword's value, and loses no mask and no label on the way."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._labels import at_nodes, labels_of
from ._nodes import Nodes


def array_of(value: Any, key: str) -> NDArray[Any]:
    """Of any shape, and in the order in which `value` holds it. A masked entry becomes NaN."""
    try:
        array = np.asarray(value)
    except MemoryError:
        raise
    except Exception as error:  # Each library has its own way to refuse.
        raise ValueError(f"{key}: cannot make an array of it: {error}") from None
    is_real = array.dtype.kind in "biuf"
    if isinstance(value, (bytearray, bytes)) or (array.ndim == 0 and not is_real):
        raise ValueError(f"{key}: cannot use a value of type {type(value).__name__}")
    if isinstance(value, (list, tuple)):
        _refuse_rich_rows(value, array.ndim, key)
    if isinstance(value, np.ma.MaskedArray) and is_real:
        array = np.where(value.mask, np.nan, array)
    if array.dtype.kind == "f" and array.itemsize > 8:  # Its layout differs between machines.
        return array.astype(np.float64)
    return array


def _refuse_rich_rows(rows: Any, depth: int, key: str) -> None:
    """NumPy drops the masks and labels of the arrays in a list."""
    for row in rows if depth > 1 else ():
        if isinstance(row, (list, tuple)):
            _refuse_rich_rows(row, depth - 1, key)
        elif isinstance(row, np.ma.MaskedArray) or labels_of(row, key) is not None:
            raise ValueError(f"{key}: a list would lose the masks or labels of its arrays; join "
                             "them with numpy.ma.stack or xarray.concat")


def is_number(array: NDArray[Any]) -> bool:
    return array.size == 1 and array.dtype.kind in "biuf"


def field_of(value: Any, array: NDArray[Any], key: str, at: Nodes) -> NDArray[Any] | None:
    """`array`, which was made of `value`, laid out as its labels say; or None for a number.

    A rank's thin block may have one element too. It stays a field, as on the other ranks.
    """
    if is_number(array) and 1 not in at.shape:
        return None
    labels = labels_of(value, key)
    if labels is None:
        return None if is_number(array) and array.shape != at.shape else array
    thin = [axis for axis, count in zip("xyz", at.shape[::-1]) if count == 1]
    if is_number(array) and not any(label.name in thin for label in labels):
        return None
    return at_nodes(array, labels, key, at)
