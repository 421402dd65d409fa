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

exec "${FADEOUT:-fadeout}" merge --output="$1" -- "${1%.h5}".shard-*-of-"$2".h5
