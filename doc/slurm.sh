#!/bin/bash
# Runs a case over as many Slurm jobs as it takes:  sbatch slurm.sh CASE.prm [OPTION]...
#
# Ten minutes before the time limit, Slurm sends SIGUSR1 to every rank. Tercet then writes a
# checkpoint and exits with status 3, and the job goes back into the queue.
#
#SBATCH --job-name=tercet
#SBATCH --ntasks=128
#SBATCH --time=12:00:00
#SBATCH --signal=USR1@600
#SBATCH --requeue
#SBATCH --open-mode=append

log=$(mktemp) || exit
trap 'rm -f "$log"' EXIT

# Open MPI needs pmix; for another MPI, set SLURM_MPI_TYPE to one of `srun --mpi=list`.
# A rank that crashes takes the others with it, or they would wait for it until the time limit.
srun --mpi="${SLURM_MPI_TYPE:-pmix}" --kill-on-bad-exit=1 tercet "$@" --resume | tee "$log"
status=${PIPESTATUS[0]}

# The first rank to exit with 3 takes the others too, and srun then reports their signal instead.
# But Tercet has logged the stop by then, which it does once the checkpoint is safe.
if [ "$status" -eq 3 ] || grep -q 'Stopped  *by ' "$log"; then
  scontrol requeue "$SLURM_JOB_ID"
  exit
fi
exit "$status"
