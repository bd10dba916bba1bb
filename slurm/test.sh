#!/bin/bash
# Tests submit.sh on a real one-node Slurm cluster, which it installs if need be, starts and stops.
#
#   slurm/test.sh [TSA]
#
# It needs root on Debian or Ubuntu. The cluster lives in a scratch folder and in network and host-name namespaces of
# its own, so it neither sees nor disturbs another. Without TSA, it builds the binary first.
set -euo pipefail
scripts=$(dirname -- "$(realpath -- "$0")")
PATH=$PATH:/usr/sbin:/sbin

if [[ ${1:-} != --inside ]]; then
    [[ $EUID -eq 0 ]] || { echo "error: starting Slurm needs root" >&2; exit 1; }
    if ! hash slurmctld slurmd sbatch munged ip 2>/dev/null; then
        apt-get update
        DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
            slurmctld slurmd slurm-client munge iproute2
    fi
    if [[ $# -eq 0 ]]; then
        cargo build --manifest-path "$scripts/../Cargo.toml" --package tsa-cli
        set -- "${CARGO_TARGET_DIR:-$scripts/../target}/debug/tsa"
    fi
    exec unshare --net --uts "$0" --inside "$(realpath -e -- "$1")"
fi

export TSA=$2
work=$(mktemp -d)
daemons=()

finish() {
    local status=$?
    [[ $status -eq 0 ]] || tail -n 20 "$work"/*.log "$work"/*/slurm/*.out >&2 || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf -- "$work"
    exit "$status"
}
trap finish EXIT

wait_until() {
    for _ in {1..600}; do
        "$@" && return
        sleep 0.2
    done
    echo "error: gave up waiting until: $*" >&2
    return 1
}
node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
job_ended_as() { scontrol show job "$1" | grep "JobState=$2" >/dev/null; }

start_cluster() {
    hostname localhost
    ip link set lo up
    # With only 127.0.0.1, the resolver finds no configured address and fails every look-up.
    ip address add 127.0.0.2/8 dev lo

    chmod 755 "$work"
    mkdir "$work/state" "$work/spool"
    (umask 077 && head -c 128 /dev/urandom >"$work/munge.key")
    export SLURM_CONF=$work/slurm.conf
    cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=localhost CPUs=3
PartitionName=all Nodes=localhost Default=YES State=UP
END
    munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
        --pid-file="$work/munged.pid" --seed-file="$work/munged.seed" &>"$work/munged.log" &
    daemons+=($!)
    wait_until test -S "$work/munge.socket"
    slurmctld -D &>"$work/slurmctld.log" &
    daemons+=($!)
    slurmd -D &>"$work/slurmd.log" &
    daemons+=($!)
    wait_until node_is_idle
}

start_cluster
cd "$work"
"$TSA" generate euclidean --sites 30 --out points.txt
cat >study.toml <<END
instances = ["points.txt"]
algorithms = ["modulo", "xor"]
runs = 7
settings = { max_evaluations = 2000 }
END
"$TSA" study study.toml --out alone >/dev/null
out="$work/on the cluster"

echo "A shard that never runs is named by the report job."
ids=$("$scripts/submit.sh" study.toml "$out" 3 --hold)
read -r array report <<<"$ids"
scancel "${array}_2"
# The report job is released first: only its dependency keeps it waiting.
scontrol release "$report" "${array}_1" "${array}_3"
wait_until queue_is_empty
job_ended_as "$report" FAILED
grep "of 3 shards, these are unfinished: 2$" "$out/slurm/report-$report.out"

echo "Submitting again finishes the study, with the results of a single process."
ids=$("$scripts/submit.sh" study.toml "$out" 3)
read -r array report <<<"$ids"
wait_until queue_is_empty
job_ended_as "$report" COMPLETED
grep "0 of them new" "$out/slurm/shard-$array-1.out"
cmp alone/summary.csv "$out/summary.csv"
diff -r alone/iohanalyzer "$out/iohanalyzer"
echo "A proof whose job is killed is no proof, and keeps what that job had verified."
"$TSA" generate koerkel-ghosh --class b --sites 230 --seed 3 --out hard.txt
out="$work/a proof"
"$TSA" proof start hard.txt --parts 2 --time-limit 0.3 --estimate 0 --out "$out" >/dev/null
ids=$(TSA_CHECKPOINT=0.02 "$scripts/submit.sh" --proof "$out" 2)
read -r array report <<<"$ids"
until [[ -s $out/parts/2.json ]] || queue_is_empty; do sleep 0.02; done
scancel --full --signal=KILL "${array}_2"
wait_until queue_is_empty
job_ended_as "$report" FAILED
grep "unfinished: 2$" "$out/slurm/report-$report.out"
grep "This is no proof yet" "$out/slurm/report-$report.out"

echo "Split again and submitted again, it is a proof of the optimum."
"$TSA" proof split "$out" 2 --parts 2
ids=$("$scripts/submit.sh" --proof "$out" 3)
read -r array report <<<"$ids"
wait_until queue_is_empty
job_ended_as "$report" COMPLETED
grep "proven optimal" "$out/slurm/report-$report.out"
[[ $("$TSA" solve hard.txt --time-limit 100 | grep ^Cost | tr -s ' ') == $(grep ^Cost "$out/slurm/report-$report.out" | tr -s ' ') ]]
echo "The Slurm scripts work on $(sinfo --version)."
