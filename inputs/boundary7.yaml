# A flux through all walls is the control, with a reaction of Ginzburg-Landau type within.
#
# Example 7 of H. Maurer and H. D. Mittelmann's problems of boundary control, the field's standard
# benchmarks. Their scheme is of first order, so their objective meets this one only as the grid is
# refined. On this grid Ipopt finds 0.27052231651.
#
# Their example 8, for which it finds 0.170102892, is this one with
#   --set problem.walls.all.alpha=0
grid:
  cells: [64, 64]
problem:
  target: 2 - 2 * (x * (x - 1) + y * (y - 1))
  state_upper: 2.7
  reaction: {linear: -1, cubic: 1}
  walls:
    all: {control: flux, alpha: 0.01, lower: 1.8, upper: 2.5}
