---
- name: Bring the package
  ansible.builtin.import_tasks: copy.yml

- name: Install it, which restarts the services that run
  when: d3sync_same_package.rc != 0
  block:
    - name: Refresh the package lists
      ansible.builtin.apt:
        update_cache: true
        cache_valid_time: 3600

    # The apt module would skip a package whose version is installed.
    - name: Install the package and Java  # noqa command-instead-of-module
      ansible.builtin.command: >-
        apt-get install --yes --reinstall --allow-downgrades --no-install-recommends
        -o DPkg::Lock::Timeout=120 -o Dpkg::Options::=--force-confold /var/cache/d3sync.deb
      environment:
        DEBIAN_FRONTEND: noninteractive
      changed_when: true
