report_version: 1
command: solve
status: converged
message: ""
result:
  objective: 0.09111962508021132
  tracking: 0.07283344518514155
  control_cost: 0.01828617989506976
  sparsity_cost: 0.0
  residual: 1.6523502278289905e-11
  state_residual: 1.7792403328611406e-15
  adjoint_residual: 1.810436834656663e-11
  sparsity: 0.0
  at_lower: 0.06666666666666667
  at_upper: 0.0
  at_state_lower: 0.0
  at_state_upper: 0.020289855072463767
  state_violation: 1.942890293094024e-16
work:
  newton_steps: 12
  cycles: 12
  escalated: true
  history:
    - {step: 1, cycles: 1, length: 1.0, residual: 0.2526558908464114}
    - {step: 2, cycles: 1, length: 1.0, residual: 0.13959046275106668}
    - {step: 3, cycles: 1, length: 1.0, residual: 0.39000881651706815}
    - {step: 4, cycles: 1, length: 1.0, residual: 0.27681278951637933}
    - {step: 5, cycles: 1, length: 1.0, residual: 0.6716642274747426}
    - {step: 6, cycles: 1, length: 1.0, residual: 0.010523090280554644}
    - {step: 7, cycles: 1, length: 1.0, residual: 0.0008867757053605457}
    - {step: 8, cycles: 1, length: 1.0, residual: 0.0009289529982731007}
    - {step: 9, cycles: 1, length: 1.0, residual: 1.1237425848991262e-05}
    - {step: 10, cycles: 1, length: 1.0, residual: 1.3735959890895752e-07}
    - {step: 11, cycles: 1, length: 1.0, residual: 1.6780309796886032e-09}
    - {step: 12, cycles: 1, length: 1.0, residual: 1.6523502278289905e-11}
written: []
time:
  setup: 0.007520557
  solve: 0.029286769
  output: 3.877e-06
input:
  grid:
    cells: [24, 16]
    size: [1.0, 1.0]
    origin: [0.0, 0.0]
    ranks: auto
  problem:
    alpha: 0.001
    beta: 0.0
    target: "sin(pi*x) * sin(2*pi*y)"
    source: 0.0
    lower: -12.0
    upper: 12.0
    boundary: 0.0
    diffusion: 1.0
    weight: 1.0
    state_lower: -.inf
    state_upper: 0.15
    reaction:
      linear: 0.0
      quadratic: 0.0
      cubic: 0.0
      quartic: 0.0
      exponential: 0.0
    walls:
      all: fixed
    exact: {}
  solver:
    smoother: red-black
    damping: auto
    schur_steps: 2
    schur_solver: cg
    coarsening: 2
    cycle: F
    pre: 1
    post: 1
    krylov: auto
    start: nested
    line_search: dual
    tolerance: 1.0e-10
    linear_tolerance: 0.2
    max_steps: 300
    precision: single
    traversal: auto
    device_buffers: false
  output:
    vtk: ~
    npy: ~
    picture: ~
    unconverged: false
  rate:
    seed: 1
    drop: 1.0e-10
    max_cycles: 1000
build:
  version: "1.1.0"
  commit: "477a6a43514a"
  compiler: "GNU 12.2.0"
  flags: "-O3 -DNDEBUG -Wall -Wextra -march=native -mprefer-vector-width=512 -fopenmp"
  backend: OpenMP
  mpi: false
  libraries:
    kokkos: "3.4.01"
    kokkos_kernels: "3.4.01"
    yaml_cpp: "0.7.0"
    muparser: "2.3.3"
    fmt: "9.1.0"
    cli11: "2.1.2"
    libpng: "1.6.39"
machine:
  ranks: 1
  threads: 1
  processor: "AMD EPYC"
  oversubscribed: false
  placement:
    - {rank: 0, host: node1, device: cpu, threads: 1}
  process_grid: [1, 1]
  traversal: fused
