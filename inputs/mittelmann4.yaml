# An exponential reaction, with walls on which dy/dn + y = 0.
#
# From H. Maurer and H. D. Mittelmann's problems of distributed control, the field's standard
# benchmarks. Their grid of N interior nodes is this one with N + 1 cells.
# Their walls are of first order and these of second, so the objectives meet only as the grid is
# refined. On this scheme Ipopt finds 0.078826727788.
grid:
  cells: [100, 100]
problem:
  alpha: 1e-3
  target: sin(2*pi*x) * sin(2*pi*y)
  lower: -8
  upper: 9
  state_upper: 0.371
  reaction:
    exponential: -1
  walls:
    all: {transfer: 1}
