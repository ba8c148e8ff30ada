# Example 2 of He and Liu (arXiv 2203.13066) with the paper's settings: Newton starts from the
# unconstrained solution, backtracks, and solves each step in full with plain W(1,0) cycles.
# sparse.yaml solves the same problem with the faster default method.
grid:
  cells: [128, 128]
problem:
  alpha: 1e-4
  beta: 1e-3
  target: sin(2*pi*x) * sin(2*pi*y) * exp(2*x) / 6
  lower: -30
  upper: 30
solver:
  smoother: ibsr # the paper also runs cjr
  schur_steps: 2
  coarsening: 2
  cycle: W
  pre: 1
  post: 0
  krylov: none
  start: unconstrained
  line_search: backtracking
  tolerance: 1e-10
  linear_tolerance: 1e-10
  precision: double
