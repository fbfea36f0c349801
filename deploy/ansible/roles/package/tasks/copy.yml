---
# Leaves the package at /var/cache/d3sync.deb, and sets d3sync_same_package.
- name: Look for the package
  ansible.builtin.assert:
    that: d3sync_deb is file
    fail_msg: There is no package. Run `mvn -DskipTests package` in the checkout, or set d3sync_deb.
    quiet: true

- name: Copy the package
  ansible.builtin.copy:
    src: "{{ d3sync_deb }}"
    dest: /var/cache/d3sync.deb
    mode: "0644"

# The content decides, so that a new build with the same version number is installed too.
- name: Compare it with the installed one
  ansible.builtin.shell: >-
    test "$(dpkg-query --show --showformat '${db:Status-Status}' d3sync)" = installed &&
    test "$(dpkg-query --control-show d3sync md5sums)" = "$(dpkg-deb --info /var/cache/d3sync.deb md5sums)"
  register: d3sync_same_package
  check_mode: false
  changed_when: false
  failed_when: false
