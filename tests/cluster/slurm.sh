#!/bin/bash
# Runs the shipped sbatch script on a real Slurm of two nodes, in a network namespace of its own.
# One task is cancelled in mid-run and submitted again; the counts must be a single machine's.
if [ -z "${PB_IN_NAMESPACE:-}" ]; then
    if ! unshare -n true 2>/dev/null; then
        echo "check-cluster needs root, for its network namespace" >&2
        exit 1
    fi
    PB_IN_NAMESPACE=1 exec unshare -n bash "$0"
fi
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
PATH=$PATH:/usr/sbin
for tool in slurmctld slurmd sbatch ip sqlite3; do
    type -P "$tool" >/dev/null || fail "$tool is not installed; see make/packages.sh"
done

ip link set lo up
# With only 127.0.0.1 the resolver takes IPv4 for unconfigured.
ip address add 127.0.0.2/8 dev lo
mkdir state spool-n1 spool-n2
export SLURM_CONF=$WORK/slurm.conf
cat >slurm.conf <<END
ClusterName=pagerbench
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
StateSaveLocation=$WORK/state
SlurmdSpoolDir=$WORK/spool-%n
SlurmctldPidFile=$WORK/slurmctld.pid
SlurmdPidFile=$WORK/slurmd-%n.pid
NodeName=n1 NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 Port=17001 CPUs=1
NodeName=n2 NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 Port=17002 CPUs=1
PartitionName=all Nodes=n1,n2 Default=YES State=UP
END
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D -N n1 >n1.log 2>&1 &
slurmd -D -N n2 >n2.log 2>&1 &

nodes_are_up() { [ "$(sinfo -hN -t idle 2>/dev/null | wc -l)" = 2 ]; }
queue_is_empty() { [ -z "$(squeue -h)" ]; }
has_checkpoint() {
    [ -e array/shard-1/record.db ] &&
        [ "$(sqlite3 -readonly array/shard-1/record.db 'SELECT sum(trials) > 0 FROM points' 2>/dev/null)" = 1 ]
}
counts() {
    sqlite3 "$1/record.db" 'SELECT test, point, trials, events, verdict FROM points;
        SELECT * FROM counts; SELECT test, point, trial, outcome, detail FROM trials'
}
wait_for 60 nodes_are_up

# The last test is sampled, which keeps each task busy for some seconds.
cat >plan.yaml <<'END'
tests:
  - {name: falsing, kind: falsing, stimulus: random-words, batches: 1e8}
  - {name: success, kind: success, alpha: CLUSTER, ber: 0.03, sampled: on, calls: 48000}
END
script=$PB_SOURCE/fixtures/cluster/pagerbench.sbatch
arguments=(array run plan.yaml --dut pcd5003 --seed 7)
job=$(sbatch --parsable --array=0-3 "$script" "${arguments[@]}")
wait_for 120 has_checkpoint
scancel "${job}_1"
wait_for 300 queue_is_empty
[ ! -e array/done/1 ] || fail "the cancelled task had finished already"
[ ! -e array/record.db ] || fail "the shards were merged with one unfinished"
exits 4 pagerbench merge array/shard-* -o early
has err "unfinished shards: 1"

sbatch --array=1 "$script" "${arguments[@]}"
wait_for 300 queue_is_empty
has n1.log "Launching batch job"
has n2.log "Launching batch job"
[ -s array/report.html ] || fail "no report: $(cat slurm-*.out)"

exits 0 pagerbench run plan.yaml --dut pcd5003 --seed 7 -o single
same "$(counts array)" "$(counts single)"
[ "$(sqlite3 array/record.db 'SELECT min(events) FROM points')" -gt 10 ] || fail "too few events"
echo "The array's counts are the single machine's."
