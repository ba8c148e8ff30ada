# Example 2 of He and Liu, with the default solver. The bounds clip the control, and beta
# switches it off on 44% of the square.
grid:
  cells: [256, 256]
problem:
  alpha: 1e-4
  beta: 1e-3
  target: sin(2*pi*x) * sin(2*pi*y) * exp(2*x) / 6
  lower: -30
  upper: 30
