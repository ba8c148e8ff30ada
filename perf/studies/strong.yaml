# One grid on more and more cores.
kind: strong
cells: 2048
seconds: 0.5
repeats: 3
ranks: [1, 2]
threads: [1, 2]
model: {latency: 2.0e-6, bandwidth: 1.0e+9}
