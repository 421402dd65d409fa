#!/bin/bash
# One study over MPI ranks and OpenMP threads. A minute before the time limit it stops, and goes back
# into the queue to resume.
#
#     sbatch --nodes=4 --cpus-per-task=16 hybrid.sbatch SCENARIO OUTPUT.h5 [options of fadeout run]
#
#SBATCH --job-name=fadeout
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

# Load your cluster's modules here.

# Slurm signals the ranks itself. This shell must outlive them, to requeue the job.
trap : USR1

srun --mpi="${FADEOUT_MPI_TYPE:-pmix}" --kill-on-bad-exit=1 \
  --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" \
  "${FADEOUT:-fadeout}" run --output="$2" "${@:3}" -- "$1"
status=$?

if ((status == 75 && ${SLURM_RESTART_COUNT:-0} < 100)); then
  scontrol requeue "$SLURM_JOB_ID"
fi
# srun can report success for a step that never started.
[[ $status != 0 || -f $2 ]] || exit 1
exit "$status"
