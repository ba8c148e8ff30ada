report_version: 1
command: solve
status: converged
message: ""
result:
  objective: 0.030454437876113457
  tracking: 0.016683197355767752
  control_cost: 0.004576661440217462
  sparsity_cost: 0.009194579080128242
  residual: 1.235964156048523e-11
  sparsity: 0.5710144927536231
  at_lower: 0.014492753623188406
  at_upper: 0.014492753623188406
  vanishing_beta: 0.010090711582340926
work:
  newton_steps: 7
  cycles: 7
  history:
    - {step: 1, cycles: 1, length: 1.0, residual: 0.009690768713394986}
    - {step: 2, cycles: 1, length: 1.0, residual: 0.00026895364595374774}
    - {step: 3, cycles: 1, length: 1.0, residual: 7.061060546744446e-06}
    - {step: 4, cycles: 1, length: 1.0, residual: 2.5495856528625657e-07}
    - {step: 5, cycles: 1, length: 1.0, residual: 9.412155274520754e-09}
    - {step: 6, cycles: 1, length: 1.0, residual: 3.133461487561384e-10}
    - {step: 7, cycles: 1, length: 1.0, residual: 1.235964156048523e-11}
sweep:
  - {alpha: 0.0001, beta: 0.001, status: converged, objective: 0.024865467273596696, tracking: 0.011767999577918077, control_cost: 0.006393587164355306, sparsity_cost: 0.006703880531323315, residual: 5.078485540468906e-12, sparsity: 0.37971014492753624, at_lower: 0.028985507246376812, at_upper: 0.028985507246376812, newton_steps: 8, cycles: 8, seconds: 0.000638615}
  - {alpha: 0.0001, beta: 0.002, status: converged, objective: 0.030454437876113457, tracking: 0.016683197355767752, control_cost: 0.004576661440217462, sparsity_cost: 0.009194579080128242, residual: 1.235964156048523e-11, sparsity: 0.5710144927536231, at_lower: 0.014492753623188406, at_upper: 0.014492753623188406, newton_steps: 7, cycles: 7, seconds: 0.000253091}
written: []
time:
  setup: 0.017763743000000002
  solve: 0.0015260529999999999
  output: 2.374e-06
input:
  grid:
    cells: [24, 16]
    size: [1.0, 1.0]
    ranks: auto
  problem:
    alpha: 0.0001
    beta: [0.001, 0.002]
    target: "sin(2*pi*x) * sin(2*pi*y) * exp(2*x) / 6"
    source: 0.0
    lower: -30.0
    upper: 30.0
    boundary: 0.0
    diffusion: 1.0
    weight: 1.0
    exact: {}
  solver:
    smoother: red-black
    damping: optimal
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
  version: "1.0.0"
  commit: c446278f137b
  compiler: "GNU 12.2.0"
  flags: "-O3 -DNDEBUG -Wall -Wextra -Werror -march=native -mprefer-vector-width=512 -fopenmp"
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
