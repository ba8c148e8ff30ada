# One problem of each kind that is slower than the README's, of about a million nodes.
# Each is one of inputs/, with these settings.
stretched: {input: sparse, set: {grid.cells: [1024, 1024], grid.size: [1, 3]}}
cubic: {input: sparse, set: {grid.cells: [1024, 1024], problem.reaction: {cubic: 100}}}
cooling3d: {input: cooling3d, set: {grid.cells: [100, 100, 100]}}
alpha_zero: {input: sparse, set: {grid.cells: [1024, 1024], problem.alpha: 0}}
observed: {input: observed, set: {grid.cells: [1024, 1024]}}
ball:
  input: sparse
  set:
    grid.cells: [100, 100, 100]
    problem.diffusion: 1+999*(hypot(x-0.5,hypot(y-0.5,z-0.5))<0.2)
board: {input: board, set: {grid.cells: [1280, 768]}}
wide_range:
  input: sparse
  set:
    grid.cells: [1024, 1024]
    problem.alpha: 1.0e-7
    problem.diffusion: exp(7*sin(9*x)*cos(7*y))
insulator:
  input: sparse
  set:
    grid.cells: [1024, 1024]
    problem.alpha: 1.0e-7
    problem.diffusion: 1-0.999*(hypot(x-0.5,y-0.5)<0.2)
strata:
  input: sparse
  set:
    grid.cells: [100, 100, 100]
    grid.size: [1, 1, 0.2]
    problem.diffusion: 10^(2*sin(150*z+3*x))
