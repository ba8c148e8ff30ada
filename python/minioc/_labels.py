"""Reads the arrays of xarray and pandas by their labels. Neither package is imported."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._nodes import Nodes

_AXES = ("x", "y", "z")
# Of the spacing. It allows for float32 and for rounded text, and not for the centres of cells.
_TOLERANCE = 0.01


class Label(NamedTuple):
    """What an array says about one of its dimensions."""

    name: Any
    positions: NDArray[Any] | None


def labels_of(value: Any, key: str) -> list[Label] | None:
    """One for each dimension, or None for an array that has only the labels that come unasked."""
    if isinstance(getattr(value, "dims", None), tuple):
        labels = [_label_in_xarray(value, name, key) for name in value.dims]
        unasked: list[Any] = [f"dim_{number}" for number in range(len(labels))]
    elif hasattr(value, "iloc") and hasattr(value, "axes"):
        labels = [_label_in_pandas(index, key) for index in value.axes]
        unasked = [None] * len(labels)
    else:
        return None
    is_plain = all(label.name == name and label.positions is None
                   for label, name in zip(labels, unasked))
    return None if is_plain else labels


def _label_in_xarray(array: Any, name: Any, key: str) -> Label:
    coordinates = getattr(array, "coords", {})
    if name in coordinates:
        return Label(name, np.asarray(coordinates[name]))
    for other in coordinates:
        if name in coordinates[other].dims and array.sizes[name] > 1:
            raise ValueError(f"{key}: its dimension {name!r} has the coordinate {other!r} but none "
                             "of its own; name both x, y or z, with swap_dims or rename")
    return Label(name, None)


def _label_in_pandas(index: Any, key: str) -> Label:
    if index.nlevels > 1:
        raise ValueError(f"{key}: cannot read a MultiIndex; convert it with to_xarray()")
    only_counts = (getattr(index, "start", None), getattr(index, "step", None)) == (0, 1)
    return Label(index.name, None if only_counts else np.asarray(index))


def in_order_of_axes(values: NDArray[Any], label: Label, key: str) -> NDArray[Any]:
    """For a list with an entry for each axis, such as `size`."""
    names = label.positions
    if names is None:
        return values
    order = np.argsort(names.astype(str))
    if tuple(names[order]) != _AXES[:len(names)]:
        raise ValueError(f"{key}: its entries are labelled {names.tolist()}; label them x, y and "
                         "in 3D z, or give a tuple in that order")
    ordered: NDArray[Any] = values[order]
    return ordered


def at_nodes(values: NDArray[Any], labels: list[Label], key: str, at: Nodes) -> NDArray[Any]:
    """The values at these nodes, with x last. They are constant along an axis that has no label."""
    axes = _AXES[:len(at.cells)]
    spare = tuple(number for number, label in enumerate(labels)
                  if label.name not in axes and values.shape[number] == 1)
    values = values.squeeze(spare)
    labels = [label for number, label in enumerate(labels) if number not in spare]
    names = [label.name for label in labels]
    if any(name not in axes or names.count(name) > 1 for name in names):
        raise ValueError(
            f"{key}: its dimensions are named {tuple(names)}, but the grid's are {axes}; rename "
            f"them, or give a plain array in the order {', '.join(axes[::-1])} with to_numpy()")
    for number, label in enumerate(labels):
        entries = _entries_for_block(label, values.shape[number], key, at)
        values = values[(slice(None),) * number + (entries,)]
    values = values.transpose([names.index(axis) for axis in axes[::-1] if axis in names])
    missing = tuple(number for number, axis in enumerate(axes[::-1]) if axis not in names)
    return np.broadcast_to(np.expand_dims(values, missing), at.shape)


def _entries_for_block(label: Label, count: int, key: str, at: Nodes) -> slice | NDArray[Any]:
    """Picks this process's nodes from one dimension. A slice, where one will do, spares a copy."""
    axis = _AXES.index(label.name)
    begin, end, total = at.begin[axis], at.end[axis], at.cells[axis] + 1
    if count not in (total, end - begin):
        raise ValueError(
            f"{key}: it has {count} values along {label.name}, but the grid has {total} nodes"
            + (f" and this rank's block {end - begin}" if end - begin != total else "")
            + ("; it holds cells instead of nodes" if count == total - 1 else ""))
    first = 0 if count == total else begin
    block = slice(begin - first, end - first)
    if label.positions is None:
        return block
    if label.positions.dtype.kind not in "iuf":
        raise ValueError(f"{key}: its {label.name} coordinates are of type "
                         f"{label.positions.dtype}; convert them to real numbers")
    order = np.argsort(label.positions)
    given = label.positions[order]
    wanted = at.origin[axis] + at.spacing[axis] * np.arange(first, first + count)
    astray = np.flatnonzero(~(abs(given - wanted) <= _TOLERANCE * at.spacing[axis]))
    if astray.size > 0:
        raise ValueError(
            f"{key}: it has {label.name} = {given[astray[0]]:.9g} where the grid has a node at "
            f"{wanted[astray[0]]:.9g}; its coordinates span {given[0]:g} to {given[-1]:g}, and the "
            f"nodes {wanted[0]:g} to {wanted[-1]:g}. Set origin and size to match, or interpolate "
            "it to minioc.nodes(...).axes")
    return block if np.array_equal(order, np.arange(count)) else order[block]
