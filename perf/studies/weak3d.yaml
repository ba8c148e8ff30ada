# The weak study in 3D, where a box has more surface.
kind: weak
dimension: 3
cells: 128
seconds: 0.5
ranks: [1, 2]
model: {latency: 2.0e-6, bandwidth: 1.0e+9}
