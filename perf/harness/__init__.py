"""Scaling studies of the benchmark: planning, running, collecting, drawing and modelling."""
