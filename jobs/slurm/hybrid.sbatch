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

# These leading options outlast sbatch --export=NONE, which drops the variables.
program=${FADEOUT:-fadeout} mpi=${FADEOUT_MPI_TYPE:-pmix}
if [[ $1 == --program=* ]]; then program=${1#*=} && shift; fi
if [[ $1 == --mpi=* ]]; then mpi=${1#*=} && shift; fi

if ((${SLURM_ARRAY_TASK_COUNT:-1} > 1)); then
  echo "hybrid.sbatch: every task of this array would write '$2'; use array.sbatch" >&2
  exit 2
fi

# Without --cpus-per-task, as with --exclusive alone, the ranks divide the smallest node's CPUs.
# Slurm lists those as in "64(x2),48".
cpus=${SLURM_CPUS_PER_TASK:-}
if [[ -z $cpus ]]; then
  nodes=$SLURM_JOB_NUM_NODES
  ranks=${SLURM_NTASKS_PER_NODE:-$(((${SLURM_NTASKS:-$nodes} + nodes - 1) / nodes))}
  fewest=$(tr , '\n' <<< "$SLURM_JOB_CPUS_PER_NODE" | cut -d'(' -f1 | sort -n | head -n 1)
  cpus=$((fewest > ranks ? fewest / ranks : 1))
fi

# Slurm signals the ranks itself. This shell must outlive them, to requeue the job.
trap : USR1

output=$2
journal_size() { stat --format=%s -- "$output.journal" 2> /dev/null || echo 0; }
size_before=$(journal_size)

# srun reports a rank that it killed rather than the status of rank 0, so that comes from a file.
status_file=$(dirname -- "$2")/fadeout-$SLURM_JOB_ID.status
srun --mpi="$mpi" --export=ALL --kill-on-bad-exit=1 --cpus-per-task="$cpus" \
  "$program" run --output="$2" --status-file="$status_file" "${@:3}" -- "$1"
status=$?
[[ ! -s $status_file ]] || status=$(< "$status_file")
rm -f -- "$status_file"

# Status 75 is a stop before the time limit. A lost node or a killed process gives some other status,
# and is worth another try if this one got anywhere. Status 2 is bad input.
if ((status == 75 || (status != 0 && status != 2 && $(journal_size) > size_before))) &&
  ((${SLURM_RESTART_COUNT:-0} < 100)); then
  scontrol requeue "$SLURM_JOB_ID"
fi
# srun can report success for a step that never started.
[[ $status != 0 || -f $2 ]] || exit 1
exit "$status"
