---
# Sets up or upgrades a testbed; see docs/deployment.md.
- name: Set up the lab host
  hosts: lab
  become: true
  gather_facts: false
  any_errors_fatal: true
  roles:
    - lab

- name: Find the nodes that are on the air, and whether it is sealed
  hosts: nodes
  become: true
  gather_facts: false
  roles:
    - key
  tasks:
    - name: Ask systemd
      ansible.builtin.command: systemctl is-active d3sync  # noqa command-instead-of-module
      register: d3sync_activity
      check_mode: false
      changed_when: false
      failed_when: false

    - name: Sort the nodes
      ansible.builtin.group_by:
        key: d3sync_{{ 'running' if d3sync_activity.rc == 0 else 'idle' }}
      changed_when: false

- name: Find out whether the package changes the protocol on the air
  hosts: nodes:&d3sync_running
  become: true
  gather_facts: false
  any_errors_fatal: true
  tasks:
    - name: Compare the protocols
      ansible.builtin.import_role:
        name: package
        tasks_from: compare-protocols.yml

# One at a time keeps the network up. But a node with another protocol would wait in vain for the others.
- name: Update the running nodes, and stop at the first that fails
  hosts: nodes:&d3sync_running
  become: true
  gather_facts: false
  serial: "{{ '100%' if 'd3sync_other_protocol' in groups else d3sync_batch | default(1) }}"
  any_errors_fatal: true
  roles:
    - node

- name: Set up the other nodes together
  hosts: nodes:&d3sync_idle
  become: true
  gather_facts: false
  roles:
    - node

- name: Wait for the network
  hosts: nodes
  become: true
  gather_facts: false
  tasks:
    - name: Wait until every node sees a settled ring
      ansible.builtin.command: d3sync status --wait-settled {{ d3sync_settle_seconds }}s
      changed_when: false
      when: groups['nodes'] | length > 1
