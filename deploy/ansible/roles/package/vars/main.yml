---
# Where the lab host was not asked, as with --limit, its certificate among the secrets tells.
d3sync_uses_tls: >-
  {{ d3sync_tls | bool if d3sync_tls | string | lower != 'auto'
  else hostvars[groups['lab'][0]].d3sync_lab_has_tls | default((d3sync_secrets ~ '/broker.pem') is file) }}
