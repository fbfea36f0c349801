---
- name: Check the inventory
  ansible.builtin.assert:
    that: item.holds
    fail_msg: "{{ item.cure }}"
    quiet: true
  loop:
    - holds: "{{ d3sync_secure | string | lower in ['auto', 'true', 'false'] }}"
      cure: d3sync_secure takes auto, true or false.
    - holds: "{{ d3sync_tls | string | lower in ['auto', 'true', 'false'] }}"
      cure: d3sync_tls takes auto, true or false.
    - holds: "{{ groups['lab'] | default([]) | length < 2 }}"
      cure: The group lab takes one host.
    - holds: "{{ groups['nodes'] | default([]) | reject('match', '[A-Za-z0-9][A-Za-z0-9._-]{0,63}$') | list == [] }}"
      cure: A node's name takes up to 64 letters, digits, dots, dashes and underscores.
    - holds: "{{ groups['nodes'] | default([]) | intersect(['dashboard', 'operator', 'viewer']) | length == 0 }}"
      cure: The names dashboard, operator and viewer are logins at the broker. Rename the node.
  loop_control:
    label: "{{ ansible_loop.index }}"
    extended: true
