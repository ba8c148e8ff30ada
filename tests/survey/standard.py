"""What is well defined about a problem's optimum, and so can be certified and compared."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Standard:
    """The objective always is. Whatever else is waived, a control must produce its state."""

    # With alpha at or near 0, the objective hardly depends on a wiggle of the control.
    control: bool = True
    # Where the control's cost is all that counts, it hardly depends on the state either.
    state: bool = True
    # The optimum's state or control may be zero throughout, so the target gives their least scales.
    vanishes: bool = False
    # A nonlinear reaction may allow several optima, of which any will do.
    local: bool = False


STRICT = Standard()
BY_STATE = Standard(control=False)
BY_OBJECTIVE = Standard(control=False, state=False)
