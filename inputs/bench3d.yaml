# The miniOC benchmark in 3D:  minioc bench inputs/bench3d.yaml --report submission.yaml
# Choose the size and the duration. A change under problem or solver makes a run ineligible.
bench:
  version: 2
  seconds: 3              # for each of the three sizes; a submission needs 60
  # cells_per_rank: 128   # either of these replaces the counts in grid.cells
  # memory_share: 0.25
grid:
  cells: [128, 128, 128]
# The target and the source are made so that `exact` solves the continuous problem. Its control
# is zero in one part of the box, at each bound in others, and free in between.
problem:
  alpha: 1.0e-4
  beta: 1.0e-3
  lower: -30
  upper: 30
  boundary: 0
  diffusion: 1 + sin(3*x)/2*(y + z)
  weight: 1
  target: >-
    sin(pi*x)*sin(2*pi*y)*sin(pi*z)/4
    + ((6*pi^2 - 1)*sin(2*pi*x) - 4*pi*cos(2*pi*x))*exp(x)*sin(pi*y)*sin(pi*z)/250*(1 + sin(3*x)/2*(y + z))
    - 3/500*cos(3*x)*(sin(2*pi*x) + 2*pi*cos(2*pi*x))*exp(x)*(y + z)*sin(pi*y)*sin(pi*z)
    - pi/500*sin(3*x)*sin(2*pi*x)*exp(x)*(cos(pi*y)*sin(pi*z) + sin(pi*y)*cos(pi*z))
  source: >-
    6*pi^2*sin(pi*x)*sin(2*pi*y)*sin(pi*z)/4*(1 + sin(3*x)/2*(y + z))
    - 3*pi/8*cos(3*x)*cos(pi*x)*(y + z)*sin(2*pi*y)*sin(pi*z)
    - pi/8*sin(3*x)*sin(pi*x)*(2*cos(2*pi*y)*sin(pi*z) + sin(2*pi*y)*cos(pi*z))
    - min(30, max(0, sin(2*pi*x)*exp(x)*sin(pi*y)*sin(pi*z)/250 - beta)/alpha)
    - max(-30, min(0, sin(2*pi*x)*exp(x)*sin(pi*y)*sin(pi*z)/250 + beta)/alpha)
  exact:
    state: sin(pi*x)*sin(2*pi*y)*sin(pi*z)/4
    adjoint: sin(2*pi*x)*exp(x)*sin(pi*y)*sin(pi*z)/250
# Each grid takes a fixed number of steps, so the tolerance does not end a solve.
solver:
  smoother: red-black
  damping: auto
  coarsening: 2
  cycle: F
  pre: 1
  post: 1
  krylov: auto
  start: nested
  line_search: dual
  tolerance: 1.0e-10
  linear_tolerance: 0.2
  precision: single
