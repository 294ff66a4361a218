#!/usr/bin/env bash
# Run small.yaml through the Slurm profile on a real one-node cluster, and compare with a local run.
# Needs root on Debian. The cluster lives in private namespaces: it has only a loopback
# interface, leaves /etc as it is, and ends with this script.
set -euo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"

if [ "${1:-}" != inside ]; then
    if ! command -v slurmctld slurmd sbatch munged ip | wc -l | grep -q 5; then
        apt-get update -qq
        apt-get install -y -qq slurmctld slurmd slurm-client munge iproute2
    fi
    exec unshare --net --mount --uts --pid --fork --kill-child --mount-proc "$root/tests/slurm.sh" inside
fi

work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # address look-ups fail with 127.0.0.1 alone
mkdir -p /run/munge "$work"/{state,spool,local,cluster}
mount -t tmpfs -o mode=755 none /etc/slurm # srun inside a job looks nowhere else
mount -t tmpfs -o mode=755 none /run/munge

cat > /etc/slurm/slurm.conf <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
MinJobAge=600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
echo CgroupPlugin=cgroup/v1 > /etc/slurm/cgroup.conf
(umask 077 && head -c 256 /dev/urandom > "$work/munge.key")
munged --force --key-file "$work/munge.key" --log-file "$work/munge.log" --seed-file "$work/munge.seed"
slurmctld
slurmd

run=("$root/.venv/bin/snakemake" -s "$root/Snakefile" --configfile "$root/tests/small.yaml")
(cd "$work/local" && "${run[@]}" --quiet all)
# This cluster has no accounting database, so job states come from squeue.
(cd "$work/cluster" && timeout 600 "${run[@]}" --profile "$root/workflow/profiles/slurm" \
    --slurm-no-account --slurm-status-command squeue --slurm-init-seconds-before-status-checks 5)
squeue --states=COMPLETED --noheader | grep -c . | sed 's/$/ Slurm jobs completed./'
test -s "$work/cluster/results/small/report.html"
PYTHONPATH="$root" "$root/.venv/bin/python" "$root/tests/same_results.py" "$work/local" "$work/cluster"
