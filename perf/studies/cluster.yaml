# A template for a Slurm cluster: perf/scaling.py slurm perf/studies/cluster.yaml
kind: weak
dimension: 3
cells: 128
seconds: 10
ranks: [8, 64, 512]
threads: 8
timeout: 900
launcher: srun --ntasks={ranks} --cpus-per-task={threads} --cpu-bind=cores
slurm:
  cores_per_node: 64
  options: []   # such as [--account=NAME, --partition=NAME]
  setup: []     # such as [module load openmpi]
