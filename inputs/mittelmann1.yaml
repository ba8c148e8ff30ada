# A cubic reaction of Ginzburg-Landau type, with bounds on the control and the state.
#
# From H. Maurer and H. D. Mittelmann's problems of distributed control, the field's standard
# benchmarks. Their grid of N interior nodes is this one with N + 1 cells.
# Their objective sums over the interior alone, so the weight and the lower bound are 0 on the
# walls. Ipopt finds the objective 0.062161470392.
grid:
  cells: [100, 100]
problem:
  alpha: 1e-3
  target: 1 + 2 * (x * (x - 1) + y * (y - 1))
  weight: 0 < x && x < 1 && 0 < y && y < 1
  lower: 1.5 * (0 < x && x < 1 && 0 < y && y < 1)
  upper: 4.5
  state_upper: 0.185
  reaction:
    linear: -1
    cubic: 1
