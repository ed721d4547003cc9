// What needs a kernel of the machine's own, which a container has not.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { PROJECT, realTimePriorities, sh, unit } from "./system.mjs";

// A simulated axis: on one emulated processor, a coupler's process would hold the scan up.
const drive = { type: "simulated", startMm: 150 };
const project = {
  version: 1,
  mode: "record-select",
  selfTestMs: 200,
  scanMs: 5,
  tasks: { A: 1 },
  programs: { 1: "1.nc" },
  axes: { X: { strokeMm: 500, boreMm: 25, massKg: 5, toleranceMm: 1, drive } },
  io: [{ type: "modbus-server", watchdogMs: 0 }],
};
writeFileSync(`${PROJECT}/1.nc`, "N000 G00 X280");
writeFileSync(`${PROJECT}/spc200.yaml`, JSON.stringify(project));

test("doctor finds that the service's user gets real time and may lock memory", () => {
  const report = sh(`sudo -u spc200 spc200 doctor ${PROJECT}`);
  assert.match(report, /priority 80 is granted/);
  assert.match(report, /Memory lock.*no limit/);
});

test("the unit's limits give the scan its priority, it keeps the processors awake, and a handshake over Modbus TCP completes", (context) => {
  context.after(() => console.log(sh("systemctl stop spc200; journalctl -o cat -u spc200")));
  sh("systemctl start spc200");
  const pid = unit("MainPID");
  assert.deepEqual(realTimePriorities(pid), [80]);
  assert.match(sh(`cat /proc/${pid}/limits`), /Max locked memory +unlimited/);
  assert.match(sh(`ls -l /proc/${pid}/fd`), /cpu_dma_latency/);
  sh("spc200 order A0");
  assert.equal(unit("MainPID"), pid);
  sh("systemctl stop spc200");
  assert.equal(unit("Result"), "success");
  assert.match(sh("journalctl -u spc200"), /X to 280.00 mm, at (279|280)\./);
});

test("the governor is performance after a CPU's event, in spite of Raspberry Pi OS's rule", (context) => {
  // This machine's CPU has no clock to govern, so plain files stand in for that part of /sys.
  const cpu = "/sys/devices/system/cpu/cpu0";
  const udev = "/run/systemd/system/systemd-udevd.service.d";
  sh(`mkdir -p /run/cpu0 ${udev}; mount --bind ${cpu} /run/cpu0; mount --make-private /run/cpu0
    mount -t tmpfs none ${cpu}; mkdir ${cpu}/cpufreq; touch ${cpu}/uevent; ln -s ../../../../bus/cpu ${cpu}/subsystem
    printf '[Service]\\nEnvironment=SYSTEMD_DEVICE_VERIFY_SYSFS=0' >${udev}/trial.conf
    systemctl daemon-reload; systemctl restart systemd-udevd`);
  const mask = "/run/udev/rules.d/90-spc200-governor.rules";
  context.after(() => sh(`umount ${cpu} /run/cpu0; rm -rf ${udev} ${mask}; udevadm control --reload`));
  const afterEvent = () =>
    sh(`: >${cpu}/cpufreq/scaling_governor; udevadm control --reload; echo change >/run/cpu0/uevent
      udevadm settle; cat ${cpu}/cpufreq/scaling_governor`);
  assert.equal(afterEvent(), "performance");
  sh(`mkdir -p /run/udev/rules.d; ln -s /dev/null ${mask}`);
  assert.equal(afterEvent(), "ondemand");
});
