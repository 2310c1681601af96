#!/usr/bin/env bash
# Runs a Filum study on Slurm: its shards as a job array, and then their merge.
#
#   bash slurm.sh SHARDS RECIPE.json INPUT... -o FOLDER [options of filum run]
#
# Run it where you would run sbatch; the files must be on a disk that all the nodes share. If tasks were killed, give the
# same command again: what is complete is kept. ONLY=2,5-7 in front submits just those shards, as the merge names them.
# FILUM is the tool, if it is not on the PATH. SBATCH_PARTITION, SBATCH_ACCOUNT and the like work as they do for sbatch,
# and SLURM_OPTIONS="--cpus-per-task=8 --mem=16G" takes the place of the lines below. Without a word on memory there
# or in SBATCH_MEM_PER_NODE and the like, each task asks for 4G.
#
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=2
#SBATCH --time=04:00:00
set -euo pipefail
filum=${FILUM:-filum}

# The jobs that are submitted below come back here.
case ${1:-} in
  --task)
    shards=$2 first=$3
    shift 3
    [[ " $* " == *" --threads"* ]] || set -- "$@" --threads "${SLURM_CPUS_PER_TASK:-1}"
    # Filum's estimates of memory are not exact, so a quarter is kept spare.
    memory=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * ${SLURM_CPUS_PER_TASK:-1}))}
    [[ " $* " == *" --max-memory"* || $memory == 0 ]] || set -- "$@" --max-memory "$((memory * 3 / 4))M"
    exec "$filum" run "$@" --resume --shard "$((first + SLURM_ARRAY_TASK_ID))/$shards"
    ;;
  --merge)
    # It keeps to the memory that the tasks were given.
    exec "$filum" merge -- "$2"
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
  case $word in -o[=:]* | --output[=:]*) folder=${word#*[=:]} ;; esac
  previous=$word
done

read -ra options <<<"${SLURM_OPTIONS:-}"
# Slurm refuses two ways of asking for memory, and a job that submits others would hand its own on.
[[ " ${SLURM_OPTIONS:-}" =~ \ --mem(-per-[a-z]+)?[=\ ] ]] ||
  [[ -n ${SBATCH_MEM_PER_NODE:-}${SBATCH_MEM_PER_CPU:-}${SBATCH_MEM_PER_GPU:-} ]] || options+=(--mem=4G)
unset SLURM_MEM_PER_NODE SLURM_MEM_PER_CPU SLURM_MEM_PER_GPU
submit() { sbatch --parsable --export=ALL ${options[@]+"${options[@]}"} "$@" | cut -d';' -f1; }

# The numbers of an array's tasks must stay below a limit, so more shards than that go into several arrays.
limit=$(scontrol show config | sed -nE 's/^MaxArraySize *= *([0-9]+).*/\1/p; s/.*max_array_tasks=([0-9]+).*/\1/p' | sort -n | sed -n 1p)
if [[ ${limit:=1001} == 0 ]]; then
  echo "This Slurm allows no job arrays: its MaxArraySize is 0." >&2
  exit 1
fi
IFS=, read -ra ranges <<<"${ONLY:-0-$((shards - 1))}"
for range in "${ranges[@]}"; do
  if ! [[ $range =~ ^(0|[1-9][0-9]*)(-[1-9][0-9]*|-0)?$ ]] || ((${range%-*} > ${range#*-} || ${range#*-} >= shards)); then
    echo "ONLY must name shards from 0 to $((shards - 1)), as in 2,5-7, and not $range." >&2
    exit 2
  fi
done
arrays=
for ((first = 0; first < shards; first += limit)); do
  tasks=
  for range in "${ranges[@]}"; do
    from=$((${range%-*} > first ? ${range%-*} - first : 0))
    to=$((${range#*-} < first + limit ? ${range#*-} - first : limit - 1))
    ((from > to)) || tasks+=${tasks:+,}$from-$to
  done
  [[ -z $tasks ]] || arrays+=${arrays:+:}$(submit --job-name=filum-run --array="$tasks" --output=filum-%A-%a.log "$0" --task "$shards" "$first" "$@")
done

# The merge runs however the tasks end: it names the shards that are missing and the inputs that failed.
merge=$(submit --job-name=filum-merge --dependency="afterany:$arrays" --output=filum-%j-merge.log "$0" --merge "$folder")
echo "Submitted the shards as job $arrays and their merge as job $merge, which will report in filum-$merge-merge.log."
