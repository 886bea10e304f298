#!/usr/bin/env bash
# Runs checks/slurm_study.py on a real one-node Slurm. Needs root on Debian 12, and `./run setup`.
#
# Slurm and Snakemake's plugin are unpacked into a temporary folder, never installed. They run only
# in namespaces of their own: loopback is the whole network, and every process ends with the check.
set -euo pipefail
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=${VIRTUAL_ENV:-$checkout/.venv}

fetch() {
    mkdir -p "$scratch/debs/partial" "$scratch/root"
    apt-get install --yes -qq --download-only --reinstall --no-install-recommends \
        -o Dir::Cache::archives="$scratch/debs" slurmctld slurmd slurm-client munge
    for package in "$scratch"/debs/*.deb; do dpkg --extract "$package" "$scratch/root"; done
    for daemon in "$scratch"/root/usr/sbin/*-wlm; do ln -s "${daemon##*/}" "${daemon%-wlm}"; done

    # An environment of its own, which adds the plugin to this checkout and its libraries.
    uv=$(command -v uv || echo "$checkout/.tools/bin/uv")
    "$uv" venv --quiet --python "$venv/bin/python" "$scratch/env"
    site="import site; print(site.getsitepackages()[0])"
    printf '%s\n' "$checkout/src" "$checkout/tests" "$("$venv/bin/python" -c "$site")" \
        >"$("$scratch/env/bin/python" -c "$site")/checkout.pth"
    "$uv" pip install --quiet --python "$scratch/env/bin/python" --compile-bytecode --no-deps \
        snakemake-executor-plugin-slurm snakemake-executor-plugin-slurm-jobstep throttler
}

start_slurm() {
    if [ "$$" != 1 ] || [ "$(ip -brief link | cut -d' ' -f1)" != lo ]; then
        echo "Slurm starts only in namespaces of its own. Run this without arguments." >&2
        exit 1
    fi
    ip link set lo up
    # The resolver finds no IPv4 address for a host that has only 127.0.0.1.
    ip address add 127.0.0.2/8 dev lo
    hostname localhost
    # Only this namespace sees these. The plugin drops SLURM_CONF, so the file is at its usual place.
    mkdir -p "$scratch"/{etc/slurm,state,spool,munge}
    mount -t overlay overlay -o "lowerdir=$scratch/root/usr:/usr" /usr
    mount -t overlay overlay -o "lowerdir=$scratch/etc:/etc" /etc
    mount -t tmpfs tmpfs /run

    mungekey --create --keyfile "$scratch/munge/key"
    munged --force --key-file "$scratch/munge/key" --socket "$scratch/munge/socket" \
        --pid-file "$scratch/munge/pid" --log-file "$scratch/munge.log" \
        --seed-file "$scratch/munge/seed"
    slurmctld
    slurmd
    for _ in $(seq 60); do
        [ "$(sinfo --noheader --format=%t)" = idle ] && return
        sleep 0.5
    done
    tail "$scratch"/*.log >&2
    exit 1
}

configure() {
    mkdir -p "$scratch/etc/slurm"
    cat >"$scratch/etc/slurm/slurm.conf" <<CONF
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$scratch/munge/socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldLogFile=$scratch/slurmctld.log
SlurmdLogFile=$scratch/slurmd.log
MinJobAge=3600
KillWait=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES State=UP
PartitionName=other Nodes=localhost State=UP
CONF
}

if [ "${1:-}" = --inside ]; then
    scratch=$2
    start_slurm
    sinfo --version
    "$scratch/env/bin/python" "$checkout/checks/slurm_study.py" "$scratch"
else
    scratch=$(mktemp -d)
    trap 'status=$?
        [ $status = 0 ] || find "$scratch" -name "snakemake.log" -exec tail -n 60 {} + >&2
        rm -rf "$scratch"' EXIT
    chmod 755 "$scratch"
    fetch
    configure
    unshare --net --mount --uts --ipc --pid --mount-proc --kill-child \
        bash "${BASH_SOURCE[0]}" --inside "$scratch"
fi
