---
# The nodes trust this one certificate, so it needs no authority. Its key never leaves the host.
- name: Make the broker's certificate
  vars:
    kind: "{{ 'IP' if d3sync_broker_host is match('[0-9.]+$|.*:') else 'DNS' }}"
  ansible.builtin.command:
    cmd: >-
      openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 7300
      -subj /CN=d3sync-broker -addext subjectAltName={{ kind }}:{{ d3sync_broker_host | trim('[]') }}
      -keyout {{ d3sync_tls_files }}.key -out {{ d3sync_tls_files }}.pem
    creates: "{{ d3sync_tls_files }}.pem"
  notify: [Restart Mosquitto, Restart the dashboard]

- name: Give it to Mosquitto
  ansible.builtin.file:
    path: "{{ d3sync_tls_files }}.{{ item }}"
    owner: mosquitto
    group: mosquitto
    mode: "0600"
  loop: [key, pem]

- name: Fetch it for the nodes
  ansible.builtin.fetch:
    src: "{{ d3sync_tls_files }}.pem"
    dest: "{{ d3sync_secrets }}/broker.pem"
    flat: true
