"""Loads the compiled part, and leaves the importing thread as it was."""

import os
import sys

__all__ = ["core"]

# Under OMP_PROC_BIND or OMP_PLACES, GNU OpenMP pins the thread that loads it.
if sys.platform == "linux":
    _processors = os.sched_getaffinity(0)

from . import _core as core  # noqa: E402

if sys.platform == "linux" and os.sched_getaffinity(0) != _processors:
    os.sched_setaffinity(0, _processors)
