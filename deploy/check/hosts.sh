# shellcheck shell=bash disable=SC2154
# Test hosts: clean Debian roots that boot their own systemd, on a network with no way out.
# Source it after common.sh.

# shellcheck source=debian-root.sh
. "$checkout/deploy/check/debian-root.sh"
need systemd-nspawn systemd-container
need ip iproute2

# This machine's end of the network, which is a namespace of its own too.
hub=d3sync-$$
ip netns add "$hub"
at_exit ip netns delete "$hub"
ip -n "$hub" link add name switch up type bridge
ip -n "$hub" address add 192.168.1.1/24 dev switch

# Every host sees this folder as /srv/shared.
shared=$scratch/shared
mkdir -m 0755 "$shared"

# Usage: new_host NAME ADDRESS   Its files are under $scratch/NAME.
new_host() {
  local name=$1 address=$2 space=$hub-$1
  new_root "$name"
  echo "$name" >"$scratch/$name/etc/hostname"
  echo "127.0.0.1 localhost $name" >"$scratch/$name/etc/hosts"
  : >"$scratch/$name/etc/machine-id"
  # It cannot refresh its package lists, so they pass for new.
  touch "$scratch/$name/var/lib/apt/lists"
  ip netns add "$space"
  at_exit ip netns delete "$space"
  ip -n "$hub" link add name "$name" up master switch type veth peer name eth0 netns "$space"
  ip -n "$space" address add "$address/24" dev eth0
  ip -n "$space" link set eth0 up
  ip -n "$space" link set lo up
  power_on "$name" >"$scratch/$name.console" 2>&1 </dev/null &
  at_exit power_off "$name" $!
  check "$name has booted" within 120 is_up "$name"
}

# Exit code 133 is how systemd-nspawn asks to be started again for a reboot.
power_on() {
  local name=$1 status=133 unit=() tree groups=()
  trap - EXIT
  if [[ ! -d /run/systemd/system ]]; then
    # No systemd here makes a control group for the host, and hosts must not share one.
    unit=(--keep-unit)
    for tree in /sys/fs/cgroup{,/systemd,/unified}; do
      [[ -f $tree/cgroup.procs ]] && mkdir "$tree/$hub-$name" && groups+=("$tree/$hub-$name")
    done
  fi
  while ((status == 133)); do
    status=0
    (
      for tree in "${groups[@]}"; do echo "$BASHPID" >"$tree/cgroup.procs"; done
      echo "$BASHPID" >"$scratch/$name.pid"
      exec systemd-nspawn --quiet --boot --register=no "${unit[@]}" --console=passive \
        --directory="$scratch/$name" --machine="$hub-$name" --link-journal=no --resolv-conf=off \
        --network-namespace-path="/run/netns/$hub-$name" --bind="$shared:/srv/shared" \
        --capability=CAP_NET_ADMIN
    ) || status=$?
    for tree in "${groups[@]}"; do find "$tree" -mindepth 1 -depth -type d -delete; done
  done
  for tree in "${groups[@]}"; do rmdir "$tree"; done
}

power_off() { kill "$(<"$scratch/$1.pid")" && wait "$2"; }

# Usage: on NAME COMMAND...   Runs the command there as root.
on() {
  local init
  init=$(pgrep --parent "$(<"$scratch/$1.pid")" --exact systemd) || return
  shift
  nsenter --target "$init" --all --root --wd \
    env -i PATH=/usr/sbin:/usr/bin HOME=/root DEBIAN_FRONTEND=noninteractive "$@"
}

is_up() { prints '^(running|degraded)$' on "$1" systemctl is-system-running; }

# Usage: new_pi_os_host NAME ADDRESS   Gives a host the boot files of Raspberry Pi OS.
new_pi_os_host() {
  new_host "$1" "$2"
  mkdir "$scratch/$1/boot/firmware"
  echo '#dtparam=spi=on' >"$scratch/$1/boot/firmware/config.txt"
  echo 'console=serial0,115200 console=tty1 rootwait' >"$scratch/$1/boot/firmware/cmdline.txt"
}

# A check may set these flags for `d3sync air`.
air_flags=()

# Starts a `d3sync air` that the hosts reach at /srv/shared/air.sock, and sets air_pid.
start_air() {
  mkdir "$scratch/air"
  tar -xzf "$(built .tar.gz)" -C "$scratch/air" --strip-components=1
  run_air "$scratch/air/bin/d3sync"
}

# Usage: run_air D3SYNC...   Runs the air with this command, in place of one that is running.
run_air() {
  [[ -z ${air_pid:-} ]] || stop "$air_pid"
  rm -f "$shared/air.sock" "$scratch/air.log"
  "$@" air --socket "$shared/air.sock" "${air_flags[@]}" >"$scratch/air.log" 2>&1 &
  air_pid=$!
  at_exit stop "$air_pid"
  check "the air listens" within 120 test -S "$shared/air.sock"
  within 60 test -s "$scratch/air.log"
  chmod a+rw "$shared/air.sock"
}
