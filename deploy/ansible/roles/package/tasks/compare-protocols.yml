---
# Puts a running node into the group d3sync_other_protocol if the package would change its protocol.
- name: Bring the package
  ansible.builtin.import_tasks: copy.yml

# The package is only unpacked, so the node runs on. Any valid node file will do.
- name: Ask the installed program and the package's for their protocols
  ansible.builtin.shell: |
    set -e
    folder=$(mktemp -d /var/cache/d3sync.XXXXXX)
    trap 'rm -rf "$folder"' EXIT
    dpkg-deb --extract /var/cache/d3sync.deb "$folder"
    printf '[radio]\nboard = "nrf24"\n' >"$folder/node.toml"
    installed=$(d3sync check --json "$folder/node.toml")
    offered=$("$folder/usr/share/d3sync/bin/d3sync" check --json "$folder/node.toml")
    echo "[$installed, $offered]"
  register: d3sync_programs
  changed_when: false
  when: d3sync_same_package.rc != 0

# A program that names no protocol differs from each that does.
- name: Note that the protocol changes
  ansible.builtin.group_by:
    key: d3sync_other_protocol
  changed_when: false
  when:
    - d3sync_programs is not skipped
    - d3sync_programs.stdout | from_json | map(attribute='protocol', default=0) | unique | length > 1

- name: Say that all nodes are taken at once  # noqa run-once[task]
  run_once: true
  vars:
    left_out: "{{ groups['nodes'] | difference(groups['d3sync_running'] + groups['d3sync_idle'] | default([])) }}"
  ansible.builtin.debug:
    msg: >-
      The package changes the protocol on the air, so all running nodes are taken at once.
      {{ 'This run does not reach %s, which must have the same protocol to take part.' % (left_out | join(', ')) if left_out else '' }}
  when: "'d3sync_other_protocol' in groups"
