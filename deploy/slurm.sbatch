#!/bin/bash
# Computes one job on a cluster:  sbatch slurm.sbatch JOB.json RESULT.json
#
# This small batch job only plans and collects. It asks Slurm for workers as it needs them, each
# in an allocation of its own with this job's partition, account and QOS. At its time limit it
# writes the result so far. Submitted again, it resumes from RESULT.json.data.
#SBATCH --job-name=casimir-run
#SBATCH --cpus-per-task=1
#SBATCH --mem=2G
#SBATCH --time=12:00:00

exec casimir run "$1" --data "$2.data" --executor slurm \
    --workers 16 --slurm-cores "${CASIMIR_SLURM_CORES:-8}" --slurm-memory 16G \
    --slurm-time 4:00:00 >"$2"
