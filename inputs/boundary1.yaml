# The state on all walls is the control, and the state has a limit.
#
# Example 1 of H. Maurer and H. D. Mittelmann's problems of boundary control, the field's standard
# benchmarks. Their scheme is of first order, so their objective meets this one only as the grid is
# refined. On this grid Ipopt finds 0.20519015059.
#
# Their example 2, for which it finds 0.10446671614, is this one with
#   --set problem.walls.all.alpha=0
grid:
  cells: [64, 64]
problem:
  source: 20
  target: 3 + 5 * x * (x - 1) * y * (y - 1)
  state_upper: 3.5
  walls:
    all: {control: state, alpha: 0.01, lower: 0, upper: 10}
