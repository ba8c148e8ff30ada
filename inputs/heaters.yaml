# Where should heaters go in a plate with a copper insert?
#
# The rim of the 2 x 1 plate is held at 20 degrees, and a band in its middle should reach 60.
# A larger beta buys fewer heaters with a worse fit, so this sweeps beta and draws each answer.
grid:
  cells: [256, 128]
  size: [2, 1]
problem:
  alpha: 1e-6
  beta: [0.001, 0.01, 0.1, 1]
  diffusion: "(x - 1.3)^2 + (y - 0.55)^2 < 0.2^2 ? 25 : 1"
  boundary: 20
  target: 60
  weight: abs(x - 1) < 0.7 && abs(y - 0.5) < 0.2
  lower: 0 # heaters cannot cool
  upper: 4000
output:
  picture: heaters-{n}.png
