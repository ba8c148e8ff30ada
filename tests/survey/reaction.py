"""The term d(y) of the state equation."""

from dataclasses import dataclass
from math import perm

import numpy as np

from problem import POWERS, Array


@dataclass(frozen=True)
class Reaction:
    """Takes the state less `offset`. The coefficients have the names of an input's."""

    coefficients: dict[str, Array]
    offset: np.longdouble

    @property
    def nonlinear(self) -> bool:
        return bool(self.coefficients.keys() - {"linear"})

    @property
    def monotone(self) -> bool:
        """Whether no term falls anywhere, so that more control raises the state at every node."""
        return all(
            POWERS.get(name, 1) % 2 == 1 and np.all(values >= 0)
            for name, values in self.coefficients.items()
        )

    def terms(self, state: Array, derivative: int) -> Array:
        y = state + self.offset
        terms = [np.zeros_like(y)]
        for name, values in self.coefficients.items():
            if name == "exponential":
                terms.append(values * np.exp(y))
            elif derivative <= POWERS[name]:
                factors = [y] * (POWERS[name] - derivative)  # A power in long double is slow.
                terms.append(values * perm(POWERS[name], derivative) * np.prod(factors, axis=0))
        return np.array(terms)

    def __call__(self, state: Array, derivative: int = 0) -> Array:
        return np.asarray(self.terms(state, derivative).sum(0))
