---
# The variables of the whole playbook. Set them in the inventory.

# The package, on the machine that runs Ansible.
d3sync_deb: "{{ query('fileglob', playbook_dir ~ '/../package/target/d3sync_*_all.deb') | first | default('') }}"

# The tables of the node file. The playbook adds the node's name and its login.
d3sync_node: {}
d3sync_network: {}
d3sync_radio:
  board: nrf24
d3sync_radio_overrides: {}  # for one host, laid over d3sync_radio
d3sync_mqtt: {}

# Whether the air is sealed with network.key of d3sync_secrets: true, false or auto. With auto it is
# if that file exists or the testbed is new. A key_file in d3sync_network leaves the key to you.
d3sync_secure: auto

# How the nodes reach the lab host.
d3sync_broker_host: "{{ hostvars[groups['lab'][0]].ansible_host | default(groups['lab'][0]) }}"
d3sync_broker_port: 1883

# Whether they do so by TLS: true, false or auto. With auto they do if the lab host is new, or uses
# TLS already. The plain port then serves the lab host alone.
d3sync_tls: auto
d3sync_tls_port: 8883

# Where the dashboard listens, and further names by which browsers reach it.
d3sync_dashboard_listen: 127.0.0.1
d3sync_dashboard_port: 8080
d3sync_dashboard_https_port: 8443  # with TLS; only there can other machines use the controls
d3sync_dashboard_names: []

# A folder on the machine that runs Ansible, with network.key, dashboard-token, broker.pem, and
# mqtt/LOGIN for each login at the broker. Missing files are made up.
d3sync_secrets: "{{ inventory_dir }}/secrets"

# Whether a Pi may be rebooted after SPI or the UART was enabled.
d3sync_reboot: true

# How long the network may take to settle, in frames. It gets a minute at least.
d3sync_settle_frames: 300

# How long change-key.yml lets the nodes accept the old key once all have the new, in frames.
d3sync_key_change_frames: 10
