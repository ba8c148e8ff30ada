"""The parts of perf/paper.py."""
