# A lift with a clamp on its slide. The clamp holds the load whenever the regulator does not, and after 2 s at rest.
# Try: spc200 simulate examples/vertical-clamp --orders A1,A2,A0
version: 1
mode: record-select
tasks: { A: 1 }
programs: { 1: lift.nc }
axes:
  Z:
    strokeMm: 400
    boreMm: 32
    massKg: 8
    angleDeg: 90
    limitsMm: [20, 380]
    clamp: { output: Q2.0, releaseMs: 100, engageMs: 100, afterMs: 2000 }
    drive: { type: simulated }
io:
  - type: modbus-server
panel: {}
