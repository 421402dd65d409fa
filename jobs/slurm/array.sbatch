#!/bin/bash
# A study as N independent shards, one for each task of a job array; no MPI is needed. A task that
# runs out of time goes back into the queue to resume. merge.sbatch joins the shards.
#
#     sbatch --array=0-7 --cpus-per-task=16 array.sbatch SCENARIO OUTPUT.h5 8 [options of fadeout run]
#
#SBATCH --job-name=fadeout-shard
#SBATCH --time=01:00:00
#SBATCH --ntasks=1
#SBATCH --signal=USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

# Load your cluster's modules here.

# This leading option outlasts sbatch --export=NONE, which drops the variable.
program=${FADEOUT:-fadeout}
if [[ $1 == --program=* ]]; then program=${1#*=} && shift; fi

# Slurm signals the step itself. This shell must outlive it, to requeue the task.
trap : USR1

shard=${2%.h5}.shard-${SLURM_ARRAY_TASK_ID:?submit this script with --array}-of-$3.h5
journal_size() { stat --format=%s -- "$shard.journal" 2> /dev/null || echo 0; }
size_before=$(journal_size)

# Without --cpus-per-task, as with --exclusive alone, the task takes all of the job's CPUs.
cpus=${SLURM_CPUS_PER_TASK:-${SLURM_JOB_CPUS_PER_NODE%%[(,]*}}
srun --mpi=none --export=ALL --ntasks=1 --cpus-per-task="$cpus" \
  "$program" run --no-mpi --shard="$SLURM_ARRAY_TASK_ID/$3" --output="$shard" "${@:4}" -- "$1"
status=$?

# Status 75 is a stop before the time limit. A lost node or a killed process gives some other status,
# and is worth another try if this one got anywhere. Status 2 is bad input.
if ((status == 75 || (status != 0 && status != 2 && $(journal_size) > size_before))) &&
  ((${SLURM_RESTART_COUNT:-0} < 100)); then
  scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
fi
# srun can report success for a step that never started.
[[ $status != 0 || -f $shard ]] || exit 1
exit "$status"
