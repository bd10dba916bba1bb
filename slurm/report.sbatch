#!/bin/bash
# Merges the shards of a study. It fails if runs are missing. submit.sh passes: TSA OUT
#SBATCH --job-name=tsa-report
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
set -euo pipefail

exec "$1" report "$2"
