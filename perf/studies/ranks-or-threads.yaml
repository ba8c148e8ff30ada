# What MPI costs: two ranks of one thread against one rank of two threads.
kind: strong
cells: 4096
seconds: 0.5
layouts: [{ranks: 1, threads: 2}, {ranks: 2, threads: 1}]
