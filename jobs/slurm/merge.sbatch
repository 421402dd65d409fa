#!/bin/bash
# Joins the N shards of array.sbatch. They are kept: remove them once you have the result.
#
#     sbatch --dependency=afterok:ARRAY_JOB merge.sbatch OUTPUT.h5 8
#
#SBATCH --job-name=fadeout-merge
#SBATCH --time=01:00:00
#SBATCH --ntasks=1
set -u

# Load your cluster's modules here.

# This leading option outlasts sbatch --export=NONE, which drops the variable.
program=${FADEOUT:-fadeout}
if [[ $1 == --program=* ]]; then program=${1#*=} && shift; fi

exec "$program" merge --output="$1" -- "${1%.h5}".shard-*-of-"$2".h5
