#!/usr/bin/env bash
# sbatch job.slurm CASE FOLDER: a run that goes on through as many jobs as it needs.
#SBATCH --job-name=rouleau
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=16
#SBATCH --cpus-per-task=8
#SBATCH --threads-per-core=1
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
# Slurm signals the ranks ten minutes before the end. Allow for the time that a checkpoint takes.
#SBATCH --signal=USR1@600
set -u
export OMP_NUM_THREADS=$SLURM_CPUS_PER_TASK OMP_PLACES=cores OMP_PROC_BIND=close

# Where the site has no default, srun would start copies that know nothing of each other.
# Open MPI takes pmix. For MPICH, submit with SLURM_MPI_TYPE=pmi2 in the environment.
if ! grep -Eiqs '^ *MpiDefault *= *(pmi|cray)' "${SLURM_CONF:-/etc/slurm/slurm.conf}"; then
    export SLURM_MPI_TYPE=${SLURM_MPI_TYPE:-pmix}
fi

srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --cpu-bind=cores rouleau run "$1" -o "$2" --resume
status=$?

# Status 4 is a stop with a checkpoint. Any other is the end, or needs a person.
if [ "$status" = 4 ]; then
    exec scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
