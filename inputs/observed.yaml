# Steer a small region from afar.
#
# Only a disc on the right is observed, where the state should rise from bottom to top. Equal
# bounds forbid any control outside a strip on the left.
grid:
  cells: [200, 200]
problem:
  alpha: 1e-7
  beta: 1e-5
  target: 1 + 2 * (y - 0.5)
  weight: (x - 0.65)^2 + (y - 0.5)^2 < 0.12^2
  lower: -400 * (x < 0.4)
  upper: 400 * (x < 0.4)
output:
  picture: observed.png
