#!/bin/bash
# One shard of a study or a proof, as a task of the job array 1-SHARDS. submit.sh passes: TSA CONFIG|--proof OUT SHARDS
#SBATCH --job-name=tsa-study
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

share=(--shard "$SLURM_ARRAY_TASK_ID/$4" --threads "${SLURM_CPUS_PER_TASK:-1}")
if [[ $2 == --proof ]]; then
    exec "$1" proof run "$3" "${share[@]}" --checkpoint "${TSA_CHECKPOINT:-30}"
fi
exec "$1" study "$2" --out "$3" "${share[@]}"
