#!/bin/bash
# Merges the shards of a study or a proof. It fails if anything is missing. submit.sh passes: TSA OUT CONFIG|--proof
#SBATCH --job-name=tsa-report
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
set -euo pipefail

if [[ ${3:-} == --proof ]]; then
    exec "$1" proof merge "$2"
fi
exec "$1" report "$2"
