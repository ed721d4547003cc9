#!/bin/sh
# Puts the installed files into effect, for install.sh and for the Debian package. It starts no controller.
set -eu

systemd-sysusers spc200.conf
systemd-tmpfiles --create spc200.conf

# In an image that is being built, the rest comes with the first boot.
[ -d /run/systemd/system ] || exit 0
systemctl daemon-reload
systemctl restart systemd-journald
journalctl --flush
# A container has no udev.
if systemctl --quiet is-active systemd-udevd; then
  udevadm control --reload
  udevadm trigger --settle --subsystem-match=cpu
  udevadm trigger --settle --sysname-match=cpu_dma_latency
fi
