# The state on all walls is the control, which costs nothing within narrow bounds.
#
# Example 4 of H. Maurer and H. D. Mittelmann's problems of boundary control, the field's standard
# benchmarks. Their scheme is of first order, so their objective meets this one only as the grid is
# refined. On this grid Ipopt finds 0.26288998808.
#
# Their example 3, for which it finds 0.33547427646, is this one with
#   --set problem.walls.all.alpha=0.01
grid:
  cells: [64, 64]
problem:
  source: 20
  target: 3 + 5 * x * (x - 1) * y * (y - 1)
  state_upper: 3.2
  walls:
    all: {control: state, alpha: 0, lower: 1.6, upper: 2.3}
