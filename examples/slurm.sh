#!/bin/bash
# Runs a sweep under SLURM, with ltrc's environment active:  sbatch slurm.sh PLAN.toml FOLDER
# One task uses the cores of one node. With several, as in sbatch --ntasks=8 --cpus-per-task=16, each task is
# a Dask worker. If the time runs out, submit the same line again.
#SBATCH --ntasks=1 --cpus-per-task=32 --mem-per-cpu=2G --time=1:00:00
set -eu
plan=$1 out=$2

if [ "${SLURM_NTASKS:-1}" -eq 1 ]; then
    exec ltrc sweep "$plan" --out "$out"
fi

# Whoever reaches this port can run code as you. Set DASK_HOST to an address on the cluster's own network.
host=${DASK_HOST:-$(hostname)}
cores=${SLURM_CPUS_PER_TASK:-1}
file=$PWD/scheduler-$SLURM_JOB_ID.json # All nodes must see this folder.
# A worker that is asked to end may wait long for a scheduler that has gone, and neither has anything to save.
trap 'kill -KILL $(jobs -p) 2>/dev/null || true; rm -f "$file"' EXIT

dask scheduler --host "$host" --port 0 --scheduler-file "$file" --no-dashboard --dashboard-address 127.0.0.1:0 &
scheduler=$!
until [ -s "$file" ]; do
    kill -0 "$scheduler"
    sleep 0.2
done
srun --cpus-per-task="$cores" dask worker --scheduler-file "$file" --nthreads "$cores" --memory-limit 0 \
    --no-nanny --no-dashboard --dashboard-address 127.0.0.1:0 &
ltrc sweep "$plan" --out "$out" --scheduler "$file" --threads 1
