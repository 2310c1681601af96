#!/usr/bin/env bash
# Runs a Filum study on Slurm: its shards as a job array, and then their merge.
#
#   bash slurm.sh SHARDS RECIPE.json INPUT... -o FOLDER [options of filum run]
#
# Run it where you would run sbatch; the files must be on a disk that all the nodes share. If tasks were killed, give the
# same command again: what is complete is kept. ONLY=2,5-7 in front submits just those shards, as the merge names them.
# FILUM is the tool, if it is not on the PATH. SBATCH_PARTITION, SBATCH_ACCOUNT and the like work as they do for sbatch,
# and SLURM_OPTIONS="--cpus-per-task=8 --mem=16G" takes the place of the lines below.
#
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=2
#SBATCH --mem=4G
#SBATCH --time=04:00:00
set -euo pipefail
filum=${FILUM:-filum}

# The jobs that are submitted below come back here.
case ${1:-} in
  --task)
    shards=$2
    shift 2
    [[ " $* " == *" --threads"* ]] || set -- "$@" --threads "${SLURM_CPUS_PER_TASK:-1}"
    # Filum's estimates of memory are not exact, so a quarter is kept spare.
    [[ " $* " == *" --max-memory"* || ${SLURM_MEM_PER_NODE:-0} == 0 ]] || set -- "$@" --max-memory "$((SLURM_MEM_PER_NODE * 3 / 4))M"
    exec "$filum" run "$@" --resume --shard "$SLURM_ARRAY_TASK_ID/$shards"
    ;;
  --merge)
    exec "$filum" merge "$2"
    ;;
esac

if ! [[ ${1:-} =~ ^[1-9][0-9]*$ && $# -ge 4 ]]; then
  echo "Usage: bash $0 SHARDS RECIPE.json INPUT... -o FOLDER [options of filum run]" >&2
  exit 2
fi
shards=$1
shift

# A wrong recipe, a missing input or colliding outputs are refused here, and not after a wait in the queue.
"$filum" run "$@" --dry-run --quiet >/dev/null
[[ " $* " != *" --dry-run "* ]] || exit 0

folder= previous=
for word in "$@"; do
  case $previous in -o | --output) folder=$word ;; esac
  case $word in -o=* | --output=*) folder=${word#*=} ;; esac
  previous=$word
done

read -ra options <<<"${SLURM_OPTIONS:-}"
submit() { sbatch --parsable --export=ALL ${options[@]+"${options[@]}"} "$@" | cut -d';' -f1; }
array=$(submit --job-name=filum-run --array="${ONLY:-0-$((shards - 1))}" --output=filum-%A-%a.log "$0" --task "$shards" "$@")

# The merge runs however the tasks end: it names the shards that are missing and the inputs that failed.
merge=$(submit --job-name=filum-merge --dependency="afterany:$array" --output=filum-%j-merge.log "$0" --merge "$folder")
echo "Submitted the shards as job $array and their merge as job $merge, which will report in filum-$merge-merge.log."
