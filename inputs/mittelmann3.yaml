# An exponential reaction, with bounds on the control and the state.
#
# From H. Maurer and H. D. Mittelmann's problems of distributed control, the field's standard
# benchmarks. Their grid of N interior nodes is this one with N + 1 cells.
# Ipopt finds the objective 0.11026298461.
grid:
  cells: [100, 100]
problem:
  alpha: 1e-3
  target: sin(2*pi*x) * sin(2*pi*y)
  lower: -5
  upper: 5
  state_upper: 0.11
  reaction:
    exponential: -1
