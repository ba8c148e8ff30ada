# The same share of the grid for every core.
kind: weak
cells: 2048
seconds: 0.5
layouts: [{ranks: 1, threads: 1}, {ranks: 1, threads: 2}, {ranks: 2, threads: 1}]
model: {latency: 2.0e-6, bandwidth: 1.0e+9}
