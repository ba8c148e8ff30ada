"""Counts the messages and bytes of one exchange, from a level of `minioc plan`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from common.program import Report


class Parcel(NamedTuple):
    """So many layers of the red and the black nodes of a field."""

    node_bytes: int
    red: int
    black: int
    route: str = "halo"  # The key of a level in `minioc plan`.


@dataclass(frozen=True)
class Exchange:
    """Parcels that share their messages, and the operation whose pass waits for them, if any."""

    parcels: tuple[Parcel, ...]
    during: str | None = None
    updates: bool = False  # Whether that pass ends a Newton step.

    def messages(self, layout: Report) -> int:
        """The next level's halo joins this level's messages, where both travel."""
        return int(max(layout[p.route]["by_layers"][p.red]["messages"][p.black]
                       for p in self._widest()))

    def most_messages(self, layout: Report) -> int:
        return int(max(layout[p.route]["by_layers"][max(p.red, p.black)]["most_messages"]
                       for p in self.parcels))

    def bytes(self, layout: Report) -> int:
        return sum(p.node_bytes * layout[p.route]["by_layers"][layers][colour]
                   for p in self.parcels for colour, layers in [("red", p.red), ("black", p.black)])

    def most_bytes(self, layout: Report) -> float:
        return float(sum(p.node_bytes * layout[p.route]["by_layers"][layers]["most_nodes"] / 2
                         for p in self.parcels for layers in (p.red, p.black)))

    def _widest(self) -> list[Parcel]:
        """For each route, the most layers of either colour."""
        routes = {p.route: [q for q in self.parcels if q.route == p.route] for p in self.parcels}
        return [Parcel(0, max(p.red for p in alike), max(p.black for p in alike), route)
                for route, alike in routes.items()]
