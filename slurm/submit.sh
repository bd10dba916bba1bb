#!/bin/bash
# Submits a study or a long proof as a job array, and a job that waits for it and merges the results. Submitting again
# resumes the work.
#
#   slurm/submit.sh CONFIG.toml OUT SHARDS [SBATCH OPTION]...
#   slurm/submit.sh --proof DIR SHARDS [SBATCH OPTION]...      where `tsa proof start` has made DIR
#
# The options, such as --partition=short or --time=2:00:00, go to both jobs. TSA names the binary if it is not on PATH.
# Prints the ids of the two jobs.
set -euo pipefail

if [[ $# -lt 3 || ! $3 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 CONFIG.toml OUT SHARDS [SBATCH OPTION]..." >&2
    echo "       $0 --proof DIR SHARDS [SBATCH OPTION]..." >&2
    exit 2
fi
if [[ $1 == --proof ]]; then
    [[ -d $2/parts ]] || { echo "error: $2 holds no proof; tsa proof start makes one" >&2; exit 1; }
    config=--proof
else
    config=$(realpath -e -- "$1")
fi
tsa=$(command -v -- "${TSA:-tsa}") || { echo "error: ${TSA:-tsa} was not found; set TSA to the binary" >&2; exit 1; }
tsa=$(realpath -- "$tsa")
mkdir -p -- "$2/slurm"
out=$(realpath -- "$2")
shards=$3
shift 3
scripts=$(dirname -- "$0")
# Slurm reads % in an output path as a pattern.
logs=${out//%/%%}/slurm

array=$(sbatch --parsable --array="1-$shards" --output="$logs/shard-%A-%a.out" "$@" \
    "$scripts/shard.sbatch" "$tsa" "$config" "$out" "$shards")
array=${array%%;*}
# afterany, not afterok: when a shard fails or runs out of time, the report names what is missing.
report=$(sbatch --parsable --dependency="afterany:$array" --output="$logs/report-%j.out" "$@" \
    "$scripts/report.sbatch" "$tsa" "$out" "$config")
echo "$array ${report%%;*}"
