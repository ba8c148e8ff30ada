"""Counts what a solve of the benchmark, version 2, does on each level.

`minioc plan` tells what each layer of an exchange holds. This module tells which layers travel, and
how often: it follows solver/nesting/grids.cpp, multigrid/cycle.cpp and kernel/halo/halos.cpp
for the benchmark's settings. The tests hold it against real runs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from common.program import Report
from harness.exchange import Exchange, Parcel

DOUBLE = 8
PAIR = 2  # The state and the adjoint, or the target and the source.
# On smaller grids the data decide what line searches and changes of alpha send.
LEAST_CELLS_COUNTED_EXACTLY = 32
# The cycles that one visit to a level runs on the next coarser level.
COARSE_CYCLES = {"V": "V", "F": "FV", "W": "WW"}


@dataclass(frozen=True)
class Newton:
    """The work of nested iteration on one grid. A step that is not careful is one cycle."""

    steps: int
    careful_steps: int
    cycles: int

    @staticmethod
    def measured(level: Report) -> Newton:
        """Only a careful step takes its residual in a pass of its own."""
        careful = level["operations"].get("residual", {}).get("calls", 0)
        return Newton(level["newton_steps"], careful, level["cycles"])

    @property
    def single_cycles(self) -> int:
        return self.steps - self.careful_steps

    @property
    def krylov_cycles(self) -> int:
        return self.cycles - self.single_cycles


@dataclass
class LevelWork:
    layout: Report
    newton: Newton
    visits: int = 0
    reductions: int = 0
    exchanges: Counter[Exchange] = field(default_factory=Counter)

    @property
    def is_counted_exactly(self) -> bool:
        return bool(max(self.layout["cells"]) >= LEAST_CELLS_COUNTED_EXACTLY)

    def send(self, count: int, parcels: Sequence[Parcel], during: str | None = None,
             updates: bool = False) -> None:
        if count > 0 and parcels:
            self.exchanges[Exchange(tuple(parcels), during, updates)] += count

    def gather(self, count: int, node_bytes: int) -> None:
        if self.layout["gathers"]:
            self.send(count, [Parcel(node_bytes, 0, 0, "gather")])

    def messages(self) -> int:
        return sum(count * one.messages(self.layout) for one, count in self.exchanges.items())

    def most_messages(self) -> int:
        """Of the busiest rank."""
        return sum(count * one.most_messages(self.layout) for one, count in self.exchanges.items())

    def message_bytes(self) -> int:
        return sum(count * one.bytes(self.layout) for one, count in self.exchanges.items())


class _Solve:
    """Adds up the work of one solve in `levels`. A `real` has the bytes of the cycle's numbers."""

    def __init__(self, levels: list[LevelWork], cycle: str, real: int) -> None:
        self.levels, self.cycle, self.real = levels, cycle, real
        self.coarsest = len(levels) - 1

    def edges(self, level: int, layers: int) -> list[Parcel]:
        """In double precision the finest level's are the problem's own, and never go stale."""
        size = len(self.levels[level].layout["cells"]) * self.real
        return [] if level == 0 and self.real == DOUBLE else [Parcel(size, layers, layers)]

    def from_coarser(self, level: int, count: int, node_bytes: int, layers: int, scattered: int,
                     valid: int) -> list[Parcel]:
        """Brings a field of the next level, with `valid` layers of its halo, to this level's ranks.

        A pass reads `layers` of it, and a scatter carries `scattered`. Returns what the pass itself
        has to fetch.
        """
        fine, coarse = self.levels[level:level + 2]
        if not fine.layout["gathers"]:
            return [Parcel(node_bytes, layers, layers, "coarse_halo")] if valid < layers else []
        if valid < scattered:
            coarse.send(count, [Parcel(node_bytes, scattered, scattered)])
        fine.send(count, [Parcel(node_bytes, scattered, scattered, "scatter")])
        return []

    def correction(self, level: int, count: int, layers: int) -> list[Parcel]:
        fine, coarse = (work.layout for work in self.levels[level:level + 2])
        return self.from_coarser(level, count, PAIR * self.real, layers,
                                 4 if fine["spare_layers"] else 3, coarse["spare_layers"])

    def nest(self, level: int) -> None:
        """The operator and the data go down, and the coarser grid's solution comes up."""
        work = self.levels[level]
        work.send(1, self.edges(level, 1), "setup")
        work.gather(1, len(work.layout["cells"]) * self.real)
        if level > 0:
            work.send(1, [Parcel(PAIR * DOUBLE, 1, 1)], "nest")
            self.levels[0].reductions += 1  # whether the diffusion is still smooth
        work.gather(1, PAIR * DOUBLE)
        work.send(1, self.from_coarser(level, 1, PAIR * DOUBLE, 3, 4, 0), "nest")

    def newton_steps(self, top: int) -> None:
        """What the steps on a grid send on its own level."""
        work, pair = self.levels[top], PAIR * self.real
        newton, more = work.newton, min(work.layout["spare_layers"], 1)
        work.visits += newton.cycles
        work.reductions += 1 + newton.steps + 2 * newton.krylov_cycles  # with no step cut short
        # GMRES multiplies each direction, and then the update reads their sum.
        work.send(newton.krylov_cycles + newton.careful_steps, [Parcel(pair, 1, 1)])
        for number in range(newton.cycles):
            down = [Parcel(pair + self.real, 3 + more, 2 + more)]  # the right side and the mask
            if number == 0:
                down += self.edges(top, 4 + more)
            elif number == 1 and top > 0 and not more:
                # The correction now lies where a restriction left the boundary's halo stale.
                down.append(Parcel(pair, 3, 3))
            work.send(1, down, "descend")
            work.gather(1, pair + self.real)
            up = self.correction(top, 1, 2)
            if not more:
                up.append(Parcel(pair, 0, 3))
            if number > 0:
                up.append(Parcel(PAIR * DOUBLE, 1, 1))
            work.send(1, up, "ascend", updates=True)

    def cycles_below(self, top: int) -> None:
        """What the cycles of a grid's steps send on the coarser levels."""
        pair, masks = PAIR * self.real, self.levels[top].newton.cycles
        cycles = Counter({self.cycle: masks})
        for level in range(top + 1, self.coarsest):
            work, firsts = self.levels[level], sum(cycles.values())
            cycles = Counter({shape: sum(count * COARSE_CYCLES[finer].count(shape)
                                         for finer, count in cycles.items())
                              for shape in COARSE_CYCLES})
            seconds = sum(cycles.values()) - firsts
            work.visits += firsts + seconds
            spare = work.layout["spare_layers"]

            rhs, mask = (Parcel(size, 3 + spare, 2 + spare) for size in (pair, self.real))
            deeper = min(masks, 1) if spare and level == top + 1 else 0
            work.send(deeper, [rhs, mask, *self.edges(level, 4 + spare)], "descend")
            work.send(masks - deeper, [rhs, mask], "descend")
            work.send(firsts - masks, [rhs], "descend")
            work.send(seconds, [Parcel(pair, 3 + spare, 4 + spare)], "descend")
            work.gather(masks, pair + self.real)
            work.gather(firsts + seconds - masks, pair)
            # Only the last ascent before the finer level's takes in the spare layers.
            work.send(seconds, self.correction(level, seconds, 2), "ascend")
            work.send(firsts, self.correction(level, firsts, 3 if spare else 2), "ascend")


def count_work(plan: Report, newton: Sequence[Newton], cycle: str) -> list[LevelWork]:
    """`plan` is from `minioc plan`; `newton` has the work on each of its levels."""
    levels = [LevelWork(layout, work) for layout, work in zip(plan["levels"], newton)]
    solve = _Solve(levels, cycle, 4 if plan["precision"] == "single" else DOUBLE)
    for level in range(solve.coarsest):
        solve.nest(level)
        solve.newton_steps(level)
        solve.cycles_below(level)
    levels[0].reductions += 1  # the objective
    return levels
