"""What the scripts in perf/ share: running minioc, statistics, tables and the plot style.

Import this package before any third-party module. The scripts run on any Python with PyYAML and
matplotlib; started on one without them, they restart on the system's Python.
"""

import importlib.util
import os
import sys

SYSTEM_PYTHON = "/usr/bin/python3"
_RESTARTED = "MINIOC_PYTHON_RESTARTED"


def require(*modules: str) -> None:
    """Makes sure that `modules` can be imported, or exits with what to install."""
    missing = [name for name in modules if importlib.util.find_spec(name) is None]
    if not missing:
        return
    is_script = os.path.isfile(sys.argv[0])
    if is_script and _RESTARTED not in os.environ and os.access(SYSTEM_PYTHON, os.X_OK):
        os.environ[_RESTARTED] = "1"
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
    print(f"error: {sys.executable} lacks {', '.join(missing)}. Install with pip (yaml is PyYAML) "
          f"or apt: {' '.join('python3-' + name for name in missing)}", file=sys.stderr)
    sys.exit(3)


require("yaml", "matplotlib")
