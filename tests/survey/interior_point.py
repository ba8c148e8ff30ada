"""Mehrotra's predictor-corrector method, for the bounds and for beta.

The control is a sum of signed parts v, each with the cost alpha/2 v^2 + beta v and simple bounds:
its positive and its negative part, or itself alone if beta is 0. The parts are always within their
bounds, but the state reaches its own only as the steps become full ones.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from equations import Equations, Real
from problem import Array

MOST_STEPS = 100
SHARE_OF_THE_WAY_TO_A_BOUND = 0.995


def signed_selection(columns: Array, signs: Array, width: int) -> Any:
    rows = np.arange(columns.size)
    return sparse.csr_matrix((signs.astype(Real), (rows, columns)), shape=(columns.size, width))


def longest_step(values: Array, changes: Array) -> float:
    """The step that takes the first of these positive values to zero, or at most 1000."""
    return 1 / max(float(np.max(-changes / values)), 1e-3)


class InteriorPoint:
    def __init__(self, equations: Equations, guess: Array, pivoting: bool):
        """`guess` is a control of about the right size."""
        self.equations, self.pivoting = equations, pivoting
        count = guess.size
        low, high, sign = equations.lower, equations.upper, np.ones(count)
        if equations.beta > 0:
            low, high = np.maximum(np.r_[low, -high], 0), np.maximum(np.r_[high, -low], 0)
            sign = np.r_[sign, -sign]
        all_parts = signed_selection(np.arange(sign.size) % count, sign, count)
        movable = low < high
        self.fixed_control = all_parts.T @ np.where(movable, 0, low)
        self.to_parts = all_parts[movable]
        self.to_nodes = self.to_parts.T.tocsr()
        low, high = low[movable], high[movable]

        # A bounded variable is a part or a node's state.
        bounds = np.r_[low, equations.state_lower, -high, -equations.state_upper]
        finite, variables = np.flatnonzero(np.isfinite(bounds)), low.size + count
        side = np.where(finite < variables, 1, -1)
        self.to_bounds = signed_selection(finite % variables, side, variables)
        self.from_bounds = self.to_bounds.T.tocsr()
        on_state = finite % variables >= low.size

        parts = self.to_parts @ guess
        margin = np.minimum(np.sqrt(np.mean(parts**2)) or 1, (high - low) / 4)
        self.parts = np.clip(parts, low + margin, high - margin)
        self.unknowns = equations.response(self.control())
        state = self.unknowns[0]
        room = self.to_bounds @ np.r_[self.parts, state] - bounds[finite]
        least_room = np.max(-room, initial=0) + np.max(abs(state)) / 10
        self.slack = np.where(on_state, np.maximum(room, least_room), room)
        self.shortfall = room - self.slack

        push = self.to_bounds @ np.r_[self.gradient(), np.zeros(count)]
        tracking = np.mean(equations.weight * (state - equations.target) ** 2)
        cost = tracking + equations.alpha * np.mean(self.parts**2)
        product = np.mean(np.where(on_state, cost, abs(push) * self.slack))
        self.multiplier = np.maximum(push, 0) + product / self.slack

    def split(self, variables: Array) -> tuple[Array, Array]:
        return variables[:self.parts.size], variables[self.parts.size:]

    def state_multiplier(self) -> Array:
        return -self.split(self.from_bounds @ self.multiplier)[1]

    def control(self) -> Array:
        return np.asarray(self.fixed_control + self.to_nodes @ self.parts)

    def gradient(self) -> Array:
        cost = self.equations.alpha * self.parts + self.equations.beta
        return np.asarray(cost - self.to_parts @ self.unknowns[1])

    def gap(self) -> Any:
        return np.mean(self.slack * self.multiplier)

    def step(self) -> None:
        equations, slack, multiplier = self.equations, self.slack, self.multiplier
        part_barrier, barrier = self.split(abs(self.from_bounds) @ (multiplier / slack))
        curvature = equations.alpha + part_barrier
        gain = abs(self.to_nodes) @ (1 / curvature)
        solve = equations.factor(self.unknowns, gain, self.pivoting, barrier)
        gradient, control = self.gradient(), self.control()

        def direction(products: Array, solves: int) -> tuple[list[Array], float]:
            """Newton's step towards slack * multiplier = products, and how far it can go."""
            wanted = (products - multiplier * self.shortfall) / slack
            pull, state_pull = self.split(self.from_bounds @ wanted)
            pull = pull - gradient
            d_unknowns, d_parts = np.zeros_like(self.unknowns), pull / curvature
            for _ in range(solves):
                moved = control + self.to_nodes @ d_parts
                held = barrier * d_unknowns[0] - state_pull
                d_unknowns += solve(equations.residuals(self.unknowns, moved, held, d_unknowns))
                d_parts = (pull + self.to_parts @ d_unknowns[1]) / curvature
            d_slack = self.to_bounds @ np.r_[d_parts, d_unknowns[0]] + self.shortfall
            d_multiplier = (products - multiplier * d_slack) / slack - multiplier
            reach = min(longest_step(slack, d_slack), longest_step(multiplier, d_multiplier))
            return [d_unknowns, d_parts, d_slack, d_multiplier], reach

        (_, _, d_slack, d_multiplier), reach = direction(np.zeros_like(slack), solves=1)
        length = min(reach, 1)
        predicted = np.mean((slack + length * d_slack) * (multiplier + length * d_multiplier))
        centre = predicted**3 / self.gap() ** 2
        changes, reach = direction(centre - length * d_slack * d_multiplier, solves=2)
        length = min(SHARE_OF_THE_WAY_TO_A_BOUND * reach, 1)
        for values, change in zip([self.unknowns, self.parts, slack, multiplier], changes):
            values += length * change
        self.shortfall *= 1 - Real(length)

    def close_iterates(self) -> Iterator[Array]:
        """Ever better states and adjoints, from when the barrier is weak against alpha's term."""
        threshold = 1e-5
        for _ in range(MOST_STEPS):
            self.step()
            barrier = self.gap() / (self.equations.alpha * np.mean(self.parts**2))
            if barrier < threshold:
                threshold = barrier / 100
                yield self.unknowns.copy()
