---
- name: Note how the node is doing
  when: "'d3sync_running' in group_names"
  block:
    - name: Ask whether its ring is settled
      ansible.builtin.command: d3sync status --wait-settled 5s
      register: d3sync_status_before
      changed_when: false
      failed_when: false

    - name: Read its present settings
      ansible.builtin.command: d3sync check --json /etc/d3sync/node.toml
      register: d3sync_check_before
      changed_when: false
      failed_when: false

- name: Install the package
  ansible.builtin.import_role:
    name: package

- name: Write the node's password
  ansible.builtin.copy:
    content: "{{ lookup('password', d3sync_secrets ~ '/mqtt/' ~ inventory_hostname, chars=['ascii_letters', 'digits'], length=32) }}\n"
    dest: /etc/d3sync/mqtt-password
    owner: root
    group: d3sync
    mode: "0640"
  register: d3sync_password
  no_log: true
  when: groups['lab'] | default([]) | length > 0

- name: Write the network's key
  ansible.builtin.copy:
    src: "{{ d3sync_secrets }}/network.key"
    dest: /etc/d3sync/network.key
    owner: root
    group: d3sync
    mode: "0640"
  register: d3sync_key_file
  no_log: true
  diff: false
  when: d3sync_sealed and (d3sync_secrets ~ '/network.key') is file

- name: Write the broker's certificate
  ansible.builtin.copy:
    src: "{{ d3sync_secrets }}/broker.pem"
    dest: /etc/d3sync/broker.pem
    mode: "0644"
  register: d3sync_certificate
  when: groups['lab'] | default([]) | length > 0 and d3sync_uses_tls | bool

- name: Write the node file, if it is valid
  ansible.builtin.template:
    src: node.toml.j2
    dest: /etc/d3sync/node.toml
    mode: "0644"
    validate: d3sync check %s
  register: d3sync_node_file

- name: Check it as the service's user
  ansible.builtin.command: runuser -u d3sync -- d3sync check --json /etc/d3sync/node.toml
  register: d3sync_check
  check_mode: false
  changed_when: false

- name: Take the settings that it resolves to
  ansible.builtin.set_fact:
    d3sync_resolved: "{{ d3sync_check.stdout | from_json }}"
    d3sync_settle_seconds: "{{ [60, (d3sync_check.stdout | from_json).timing.frame_ns * (d3sync_settle_frames | int) // 1000000000] | max }}"

- name: Enable SPI or the UART
  ansible.builtin.import_tasks: bus.yml

- name: Test the radio before it goes on the air with these settings  # noqa no-handler
  when: >-
    'd3sync_idle' in group_names or d3sync_password is changed or d3sync_node_file is changed
    or d3sync_certificate is changed or d3sync_boot_config is changed or d3sync_boot_console is changed
  block:
    - name: Stop the agent, which holds the radio
      ansible.builtin.systemd:
        name: d3sync
        state: stopped

    - name: Run doctor with the rights of the service
      ansible.builtin.command: >-
        systemd-run --quiet --wait --pipe --collect --uid=d3sync
        --property=LimitRTPRIO=20 --property=PrivateTmp=yes d3sync doctor
      register: d3sync_doctor
      changed_when: false

    - name: Show its findings
      ansible.builtin.debug:
        var: d3sync_doctor.stdout_lines

- name: Start the agent, now and at boot
  ansible.builtin.systemd:
    name: d3sync
    enabled: true
    state: started

# With a new key, or new network or radio settings, a node cannot settle before the others have them too.
- name: Wait until it is back in its ring
  ansible.builtin.command: d3sync status --wait-settled {{ d3sync_settle_seconds }}s
  changed_when: false
  when:
    - d3sync_status_before.rc | default(1) == 0
    - d3sync_check_before.rc | default(1) == 0
    - d3sync_key_file is not changed
    - d3sync_node_file is not changed or
      ((d3sync_check_before.stdout | from_json).network == d3sync_resolved.network and
       (d3sync_check_before.stdout | from_json).radio == d3sync_resolved.radio)
