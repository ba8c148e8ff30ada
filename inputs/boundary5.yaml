# A flux through all walls is the control, against a quadratic loss through them.
#
# Example 5 of H. Maurer and H. D. Mittelmann's problems of boundary control, the field's standard
# benchmarks. Their scheme is of first order, so their objective meets this one only as the grid is
# refined. On this grid Ipopt finds 0.55642167554.
#
# Their example 6, for which it finds 0.016186627829, is this one with
#   --set problem.walls.all.alpha=0 --set problem.state_upper=2.835
#   --set problem.walls.all.lower=6 --set problem.walls.all.upper=9
grid:
  cells: [64, 64]
problem:
  target: 2 - 2 * (x * (x - 1) + y * (y - 1))
  state_upper: 2.071
  walls:
    all:
      control: flux
      alpha: 0.01
      lower: 3.7
      upper: 4.5
      reaction: {quadratic: 1}
