# Cool a block that holds a hot chip.
#
# The state is the temperature above that of the walls, and should stay at zero. Coolers may go
# anywhere but in the chip. Open the result in ParaView or VisIt.
grid:
  cells: [96, 64, 48]
  size: [1.5, 1, 0.75]
problem:
  alpha: 1e-5
  beta: 5e-3
  source: 300 * (abs(x - 0.5) < 0.15 && abs(y - 0.5) < 0.15 && abs(z - 0.375) < 0.05)
  lower: -100 * (abs(x - 0.5) >= 0.15 || abs(y - 0.5) >= 0.15 || abs(z - 0.375) >= 0.05)
  upper: 0
output:
  vtk: cooling3d.vti
  picture: cooling3d.png
