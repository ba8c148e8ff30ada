"""The parts of perf/compare.py: what is measured, the targets, and the roofline picture."""
