"""The median of repeated measurements, and their spread."""

from __future__ import annotations

import statistics
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Summary:
    median: float
    least: float
    most: float
    count: int

    @property
    def spread(self) -> float:
        """The range as a share of the median."""
        return (self.most - self.least) / self.median if self.median else 0.0


def summarize(samples: Iterable[float]) -> Summary:
    values = list(samples)
    return Summary(statistics.median(values), min(values), max(values), len(values))
