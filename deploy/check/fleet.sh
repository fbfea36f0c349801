# shellcheck shell=bash disable=SC2154
# Test hosts that the playbook reaches over SSH, by $scratch/inventory.yml. Source it after hosts.sh.

need ansible-playbook ansible-core
need ssh-keygen openssh-client
ssh-keygen -q -t ed25519 -N '' -f "$scratch/key"

# Usage: new_pi NAME ADDRESS   Gives a host the user and the boot files of Raspberry Pi OS.
new_pi() {
  local root=$scratch/$1
  new_host "$1" "$2"
  on "$1" useradd --create-home pi
  echo 'pi ALL=(ALL) NOPASSWD: ALL' >"$root/etc/sudoers.d/pi"
  install -D -m 0644 "$scratch/key.pub" "$root/home/pi/.ssh/authorized_keys"
  echo "$2 $(<"$root/etc/ssh/ssh_host_ed25519_key.pub")" >>"$scratch/known_hosts"
  mkdir "$root/boot/firmware"
  printf '%s\n' '#dtparam=spi=on' '[cm4]' 'otg_mode=1' >"$root/boot/firmware/config.txt"
  echo 'console=serial0,115200 console=tty1 rootwait' >"$root/boot/firmware/cmdline.txt"
}

log=$scratch/play.log
# Usage: run_book FILE ARGUMENT...   The output goes to $log, and that of all runs to $log.all.
run_book() (
  cd "$checkout/deploy/ansible" || return
  ANSIBLE_NOCOLOR=1 ANSIBLE_SSH_CONTROL_PATH_DIR=$scratch nsenter --net="/run/netns/$hub" \
    ansible-playbook -i "$scratch/inventory.yml" --verbose --diff "$@" 2>&1 |
    tee "$log" | tee -a "$log.all"
)
play() { run_book testbed.yml "$@"; }
