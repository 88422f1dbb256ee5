#!/usr/bin/env bash
# Runs `corpus build` or `crosscheck` as a Slurm job array, one shard to a task:
#
#   sbatch --array=0-99 slurm/array.sbatch corpus build DIR --count 100000
#   sbatch --array=0-99 slurm/array.sbatch crosscheck --cases 100000 --save DIR
#
# CLUSTERCERT names the program, if it is not on PATH. To run some tasks again, give the size of the
# first array: SHARDS=100 sbatch --array=7,31 ...
#
#SBATCH --job-name=clustercert
#SBATCH --output=clustercert-%A-%a.log
#SBATCH --open-mode=append
set -euo pipefail

task=${SLURM_ARRAY_TASK_ID:?submit this script with sbatch --array=0-N}
if [ -z "${SHARDS:-}" ] && ((SLURM_ARRAY_TASK_MAX + 1 != SLURM_ARRAY_TASK_COUNT)); then
    echo "number the tasks from 0 without gaps, or set SHARDS" >&2
    exit 2
fi
exec "${CLUSTERCERT:-clustercert}" "$@" \
    --shard "$task/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" --threads "${SLURM_CPUS_PER_TASK:-1}"
