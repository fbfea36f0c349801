---
- name: Check the inventory
  ansible.builtin.import_role:
    name: package
    tasks_from: check-inventory.yml

- name: Ask whether the broker is new, or uses TLS already
  ansible.builtin.shell: |
    file=/etc/mosquitto/conf.d/d3sync.conf
    [ ! -e $file ] || grep -q '^certfile' $file
  register: d3sync_broker_found
  check_mode: false
  changed_when: false
  failed_when: false

- name: Note it for the nodes
  ansible.builtin.set_fact:
    d3sync_lab_has_tls: "{{ d3sync_broker_found.rc == 0 }}"

- name: Install the package
  ansible.builtin.import_role:
    name: package

- name: Set up the broker
  ansible.builtin.import_tasks: broker.yml

- name: Set up the dashboard
  ansible.builtin.import_tasks: dashboard.yml
