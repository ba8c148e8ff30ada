"""The problems that perf/ordinary.py times."""
