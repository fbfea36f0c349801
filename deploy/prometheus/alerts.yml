# Example alert rules for the dashboard's /metrics; docs/metrics.md explains them.
# The waits suit frames of about a second. With LoRa's frames of a minute, lengthen them.
groups:
  - name: d3sync
    rules:
      - alert: D3syncDashboardBlind
        expr: d3sync_broker_connected == 0 or absent(d3sync_broker_connected)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The dashboard is down or has no broker, so the other alerts cannot fire.

      - alert: D3syncDataBlocked
        expr: d3sync_network_cause and on (network) d3sync_network_blocked == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Data cannot flow in {{ $labels.network }}. The cause: {{ $labels.kind }} {{ $labels.node }}"

      - alert: D3syncNodeDown
        expr: d3sync_node_down == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.node }} in {{ $labels.network }} is down."

      - alert: D3syncNotSettling
        expr: d3sync_network_settled == 0 unless on (network) d3sync_network_blocked == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.network }} does not settle, and no cause is known."

      - alert: D3syncMessagesFail
        expr: >
          increase(d3sync_node_messages_failed_total[15m]) > 0
          unless on (network) max_over_time(d3sync_network_blocked[20m]) == 1
        labels: {severity: warning}
        annotations:
          summary: "Messages of {{ $labels.node }} in {{ $labels.network }} have failed."

      - alert: D3syncMessagesLate
        expr: d3sync_node_waiting_age_seconds > 60 unless on (network) d3sync_network_blocked == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "A message of {{ $labels.node }} has waited for {{ $value | humanizeDuration }}."

      - alert: D3syncMessagesUnread
        expr: min_over_time(d3sync_node_messages_stored[15m]) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Messages wait in the store of {{ $labels.node }}. Check the program that reads them."

      - alert: D3syncDutyCycleNearlySpent
        expr: d3sync_node_duty_cycle_ratio > 0.9
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.node }} has used {{ $value | humanizePercentage }} of its duty cycle."

      - alert: D3syncRunsNotStored
        expr: d3sync_storing == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The dashboard stores no runs, or has lost rows. Its page says why.
