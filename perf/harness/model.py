"""Predicts the time of a solve on more ranks than were measured. It is a model, no measurement.

The levels take turns, and each waits for its busiest rank. That rank computes as fast as the
measured run did on a box of the same size. It pays the latency for each message, the bandwidth for
each byte, and log2(ranks) latencies for a global sum. On a level that overlaps, the bytes of an
exchange travel while its pass works on the interior. No link is shared.
"""

from __future__ import annotations

import bisect
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from common.program import Report, lookup, run_minioc
from common.table import markdown_table
from harness.exchange import Exchange
from harness.results import Point, cells_text
from harness.schedule import LEAST_CELLS_COUNTED_EXACTLY, LevelWork, Newton, count_work
from harness.study import Case, Network, Study

COMMUNICATION = ("halo", "gather", "reduction")
# The update and the residual that end a Newton step have twice an ascent's flops, and in double.
UPDATE_IN_ASCENTS = 4
# How much of each operation a level does. Any other is the careful steps' or is done once.
AMOUNTS: dict[str, Callable[[LevelWork], int]] = {
    "descend": lambda work: work.visits,
    "ascend": lambda work: work.visits + UPDATE_IN_ASCENTS * work.newton.single_cycles,
    "setup": lambda work: 1,
    "nest": lambda work: 1}


@dataclass(frozen=True)
class LevelTime:
    ranks: int
    computation: float
    latency: float
    bandwidth: float

    @property
    def seconds(self) -> float:
        return self.computation + self.latency + self.bandwidth


@dataclass(frozen=True)
class Prediction:
    ranks: int
    cells: list[int]
    levels: list[LevelTime]
    messages: int

    @property
    def seconds(self) -> float:
        return sum(level.seconds for level in self.levels)

    def share(self, part: str) -> float:
        return float(sum(getattr(level, part) for level in self.levels) / self.seconds)

    @property
    def gathered_share(self) -> float:
        """Of the time, on levels that leave ranks idle."""
        idle = [level.seconds for level in self.levels if level.ranks < self.ranks]
        return sum(idle) / self.seconds

    def efficiency(self, base: Prediction) -> float:
        def rate(p: Prediction) -> float:
            return math.prod(count - 1 for count in p.cells) / p.seconds / p.ranks
        return rate(self) / rate(base)


def _swept_nodes(work: LevelWork) -> float:
    """The first stage of a fused pass covers the halo, and the last only the rank's own nodes."""
    return float(work.layout["most_owned"] + work.layout["most_stored"]) / 2


class _Cost:
    """The seconds of one kind of work on a level, from measurements on boxes of several sizes."""

    def __init__(self, measured: list[Report], works: list[LevelWork], scale: float,
                 includes: Callable[[str], bool], times: Callable[[LevelWork], int]) -> None:
        self.times = times
        self.samples: list[tuple[float, float]] = sorted({
            _swept_nodes(work): sum(cost["most"] for name, cost in level["operations"].items()
                                    if includes(name)) * scale / times(work)
            for level, work in zip(measured, works) if times(work) > 0}.items())

    def __call__(self, work: LevelWork) -> float:
        return self.each(work) * self.times(work)

    def each(self, work: LevelWork) -> float:
        nodes = _swept_nodes(work)
        place = bisect.bisect_left(self.samples, (nodes, 0.0))
        if place == len(self.samples):
            return self.samples[-1][1] * nodes / self.samples[-1][0]
        if place == 0:
            return self.samples[0][1]
        (small, quick), (large, slow) = self.samples[place - 1:place + 1]
        return quick + (slow - quick) * (nodes - small) / (large - small)


def _measured_levels(point: Point) -> list[Report]:
    return list(lookup(point.report, "sizes.0.levels"))


class Model:
    """Calibrated by the computation of the measured layout `base`. Ranks keep its threads."""

    def __init__(self, study: Study, network: Network, program: Path, base: Point) -> None:
        self.study, self.network, self.program, self.base = study, network, program, base
        self.cycle: str = lookup(base.report, "input.solver.cycle")
        self._plans: dict[Case, Report] = {}
        measured, works = _measured_levels(base), self.work_of(base)
        # The timers ran in a few solves only, which may have met a slow or a fast spell.
        scale = base.seconds / sum(lookup(base.report, f"sizes.0.{part}.mean")
                                   for part in ("computation", "communication"))
        self._costs = {name: _Cost(measured, works, scale, partial(operator.eq, name), amount)
                       for name, amount in AMOUNTS.items()}
        self._costs["others"] = _Cost(
            measured, works, scale, lambda name: name not in (*AMOUNTS, *COMMUNICATION),
            lambda work: work.newton.careful_steps + 1)

    def _plan(self, case: Case) -> Report:
        if case not in self._plans:
            precision = lookup(self.base.report, "machine.precision")
            settings = self.study.settings(case) | {
                "plan.ranks": case.ranks, "solver.precision": precision}  # as it was measured
            run = run_minioc(self.program, "plan", self.study.input_file, settings)
            self._plans[case] = run["plan"]
        return self._plans[case]

    def work_of(self, point: Point) -> list[LevelWork]:
        """What the model counts for a run that was made, given that run's Newton steps."""
        steps = [Newton.measured(level) for level in _measured_levels(point)]
        return count_work(self._plan(Case(point.ranks, point.threads)), steps, self.cycle)

    def _steps(self, plan: Report) -> list[Newton]:
        """The finest grid takes the measured finest grid's; any other those of the most alike."""
        finest, *coarser = _measured_levels(self.base)

        def most_alike(cells: list[int]) -> Report:
            return min(coarser, key=lambda level: abs(math.log(level["cells"][0] / cells[0])))

        alike = [finest, *(most_alike(level["cells"]) for level in plan["levels"][1:])]
        return [Newton.measured(level) for level in alike]

    def _wait(self, work: LevelWork, exchange: Exchange) -> float:
        """The seconds for the bytes of one exchange, less those that its pass hides."""
        seconds = exchange.most_bytes(work.layout) / self.network.bandwidth
        if not work.layout["overlaps"] or exchange.during is None:
            return seconds
        # A level is set up, and nested, in two passes each.
        amount = {"setup": 0.5, "nest": 0.5}.get(exchange.during, 1.0)
        amount += UPDATE_IN_ASCENTS if exchange.updates else 0
        interior: float = work.layout["most_owned"] / work.layout["most_stored"]
        return max(0.0, seconds - interior * amount * self._costs[exchange.during].each(work))

    def _time(self, work: LevelWork) -> LevelTime:
        ranks = work.layout["ranks"]
        waits = work.most_messages() + work.reductions * math.ceil(math.log2(ranks))
        return LevelTime(ranks, sum(cost(work) for cost in self._costs.values()),
                         waits * self.network.latency,
                         sum(count * self._wait(work, exchange)
                             for exchange, count in work.exchanges.items()))

    def predict(self, ranks: int, cycle: str | None = None) -> Prediction:
        plan = self._plan(Case(ranks, self.base.threads))
        works = count_work(plan, self._steps(plan), cycle or self.cycle)
        return Prediction(ranks, plan["levels"][0]["cells"], [self._time(w) for w in works],
                          sum(work.messages() for work in works))

    def miscounts(self, point: Point) -> list[str]:
        """The levels of a real run whose messages or bytes are not exactly the model's."""
        wrong = []
        for level, work in zip(_measured_levels(point), self.work_of(point)):
            if not work.is_counted_exactly:
                continue
            counted = [sum(cost.get(key, 0) for cost in level["operations"].values())
                       for key in ("messages", "message_bytes")]
            if counted != [work.messages(), work.message_bytes()]:
                wrong.append(f"on {point.label}, level {level['level']} sent {counted[0]} messages "
                             f"of {counted[1]} bytes, and the model counts {work.messages()} "
                             f"of {work.message_bytes()}")
        return wrong


def _count_check(model: Model, points: list[Point]) -> str:
    parallel = [point for point in points if point.ranks > 1]
    if not parallel:
        return "No run of this study has several ranks, so its counts of messages are unchecked."
    if wrong := [text for point in parallel for text in model.miscounts(point)]:
        return f"The model's counts are wrong for these settings: {'; '.join(wrong)}."
    counts = ", ".join(map(str, sorted({point.ranks for point in parallel})))
    return (f"Its messages and bytes equal those of the real runs on {counts} ranks, on every "
            f"level of {LEAST_CELLS_COUNTED_EXACTLY} or more cells along an axis.")


def summary(model: Model, points: list[Point]) -> str:
    base, base_w = (model.predict(model.base.ranks, cycle) for cycle in (model.cycle, "W"))
    rows = []
    for ranks in model.study.model_ranks:
        p = model.predict(ranks)
        rows.append([ranks, cells_text({"cells": p.cells}), p.seconds, f"{p.efficiency(base):.0%}",
                     f"{p.share('latency'):.0%}", f"{p.share('bandwidth'):.0%}",
                     f"{p.gathered_share:.0%}", f"{p.messages:,}",
                     f"{model.predict(ranks, 'W').efficiency(base_w):.0%}"])
    table = markdown_table(["ranks", "cells", "s a solve", "efficiency", "latency", "bandwidth",
                            "gathered levels", "messages", "efficiency of W"], rows)
    return (f"A model, not a measurement: {1e6 * model.network.latency:g} µs a message and "
            f"{model.network.bandwidth / 1e9:g} GB/s a rank. {_count_check(model, points)}"
            f"\n\n{table}")
