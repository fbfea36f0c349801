---
- name: Install Mosquitto
  ansible.builtin.apt:
    name:
      - mosquitto
      - mosquitto-clients
      - openssl
    cache_valid_time: 3600

# The hashes are salted anew each time, so a digest of the logins tells whether they have changed.
- name: Write the hashed passwords
  vars:
    logins: "{{ lookup('template', 'logins.j2') }}"
  ansible.builtin.shell:
    cmd: |
      set -eu
      file=/etc/mosquitto/d3sync.passwords
      digest='# {{ logins | hash("sha256") }}'
      if grep -qsxF "$digest" "$file"; then exit; fi
      new=$(mktemp -p /run)
      trap 'rm -f "$new"' EXIT
      cat >"$new"
      mosquitto_passwd -U "$new"
      echo "$digest" >>"$new"
      install -o mosquitto -g mosquitto -m 0600 "$new" "$file"
      echo written
    stdin: "{{ logins | trim }}"
  register: d3sync_passwords
  changed_when: "'written' in d3sync_passwords.stdout"
  no_log: true
  notify: Restart Mosquitto

- name: Write the access list
  ansible.builtin.template:
    src: acl.j2
    dest: /etc/mosquitto/d3sync.acl
    owner: mosquitto
    group: mosquitto
    mode: "0600"
  notify: Restart Mosquitto

- name: Set up TLS
  ansible.builtin.import_tasks: tls.yml
  when: d3sync_uses_tls | bool

- name: Make Mosquitto use them
  ansible.builtin.template:
    src: mosquitto.conf.j2
    dest: /etc/mosquitto/conf.d/d3sync.conf
    mode: "0644"
  notify: Restart Mosquitto

- name: Apply the changes
  ansible.builtin.meta: flush_handlers

- name: Start Mosquitto, now and at boot
  ansible.builtin.systemd:
    name: mosquitto
    enabled: true
    state: started
