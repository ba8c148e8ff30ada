# Example 1 of He and Liu (arXiv 2203.13066) with the paper's settings: a linear problem whose
# solution is known. `minioc rate` on it measures an entry of the paper's tables.
grid:
  cells: [256, 256]
problem:
  alpha: 1e-6
  # -Laplace(state) - adjoint / alpha
  source: >-
    exp(x) * exp(y) * ((8*pi^2 - 2) * sin(2*pi*x) * sin(2*pi*y)
    - 4*pi * (cos(2*pi*x) * sin(2*pi*y) + sin(2*pi*x) * cos(2*pi*y)))
    - sin(2*pi*x) * sin(2*pi*y) * exp(x) * exp(-y) / alpha
  # -Laplace(adjoint) + state
  target: >-
    exp(x) * exp(-y) * ((8*pi^2 - 2) * sin(2*pi*x) * sin(2*pi*y)
    - 4*pi * (cos(2*pi*x) * sin(2*pi*y) - sin(2*pi*x) * cos(2*pi*y)))
    + sin(2*pi*x) * sin(2*pi*y) * exp(x) * exp(y)
  exact:
    state: sin(2*pi*x) * sin(2*pi*y) * exp(x) * exp(y)
    adjoint: sin(2*pi*x) * sin(2*pi*y) * exp(x) * exp(-y)
    control: sin(2*pi*x) * sin(2*pi*y) * exp(x) * exp(-y) / alpha
solver:
  smoother: ibsr # the paper also runs cjr and bsr
  schur_steps: 2
  coarsening: 2
  cycle: W
  pre: 1
  post: 0
  krylov: none
  start: zero
  tolerance: 1e-10
  linear_tolerance: 1e-10
  precision: double
