---
# Copy this to inventory.yml. roles/package/defaults/main.yml lists every variable.
all:
  vars:
    ansible_user: pi
    # The tables of the node file, with the keys of docs/settings.md.
    d3sync_network:
      name: lab
      slots: 60
      slot: 10ms
    d3sync_radio:
      board: nrf24
    d3sync_mqtt:
      control: true  # lets the dashboard pause and retune the nodes

  children:
    # One host for the broker and the dashboard. It may also be a node. Without one, the nodes
    # send no telemetry.
    lab:
      hosts:
        labhost:
          ansible_host: 192.168.1.10
          d3sync_dashboard_listen: 0.0.0.0  # anyone on the LAN may look; steering takes a token

    # The name here is the node's name in logs and topics, and its login at the broker.
    nodes:
      hosts:
        pi-01:
          ansible_host: 192.168.1.11
        pi-02:
          ansible_host: 192.168.1.12
        pi-03:
          ansible_host: 192.168.1.13
          # For a node that is wired differently:
          # d3sync_radio_overrides:
          #   ce_pin: 25
