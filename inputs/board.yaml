# Where must a circuit board be cooled, so that its chip stays below 350 K?
#
# The board measures 100 x 60 x 1.6 mm, and the units are metres, kelvins and watts. The state is
# the temperature, and the control the heat that coolers add to each square metre, so it is
# negative. They may go anywhere but under the chip.
grid:
  cells: [200, 120]
  size: [0.1, 0.06]
  origin: [-0.035, -0.025] # the chip's centre is at (0, 0)
problem:
  alpha: 1e-8
  beta: 1e-4 # the price of a watt of cooling
  diffusion: 0.048 # a conductivity of 30 W/(m K) times the thickness

  # The chip gives 6 W over 12.5 x 12.5 mm. The two faces lose 20 (y - 300) W/m^2 to the air.
  source: 6 / 0.0125^2 * (abs(x) < 0.00625 && abs(y) < 0.00625) + 20 * 300
  reaction:
    linear: 20
  walls:
    all: {transfer: 0.16, ambient: 300} # a draught of 100 W/(m^2 K) times the thickness

  # A sensor on the right works best at 305 K.
  target: 305
  weight: hypot(x - 0.045, y - 0.01) < 0.005

  lower: -4000 * (abs(x) > 0.007 || abs(y) > 0.007)
  upper: 0
  state_upper: "abs(x) < 0.00625 && abs(y) < 0.00625 ? 350 : inf"
output:
  picture: board.png
