"""Loads the compiled part, and leaves the importing thread as it was."""

import os
import sys

__all__ = ["core"]

# Under OMP_PROC_BIND or OMP_PLACES, GNU OpenMP pins the thread that loads it.
if sys.platform == "linux":
    _processors = os.sched_getaffinity(0)

# UCX, which an MPI may link, takes over SIGHUP and the signals of a crash as it is loaded.
_no_handlers = {name: value for name, value in [("UCX_ERROR_SIGNALS", ""), ("UCX_DEBUG_SIGNO", "0")]
                if name not in os.environ}
os.environ.update(_no_handlers)
try:
    from . import _core as core
finally:
    for _name in _no_handlers:
        del os.environ[_name]

if sys.platform == "linux" and os.sched_getaffinity(0) != _processors:
    os.sched_setaffinity(0, _processors)
