# The reference cabinet: two axes and both tasks, with every wire on one Beckhoff coupler.
# docs/guide/3-cabinet.md has its wiring. It has run against a model of the coupler, not on hardware.
# Try: spc200 simulate examples/cabinet-beckhoff --orders A1+B1,A2+B2,A0+B0
version: 1
mode: record-select
tasks: { A: 1, B: 2 }
programs: { 1: x.nc, 2: z.nc }

valveSupply: I2.0 # from behind the emergency stop, K1 and the pressure switch

axes:
  X:
    strokeMm: 500
    boreMm: 25
    massKg: 8
    supplyBar: 6
    valveLpm: 350 # MPYE-5-1/8-LF-010-B
    limitsMm: [45, 455] # room for a pulled cable: spc200 check says how much
    toleranceMm: 0.5
    drive:
      type: coupler
      sensorVolts: [0.5, 9.5] # measure them, at each end of the stroke
  Z:
    strokeMm: 300
    boreMm: 32
    massKg: 6
    angleDeg: 90
    supplyBar: 6
    valveLpm: 350
    limitsMm: [30, 270]
    toleranceMm: 0.5
    clamp: { output: Q2.0, releaseMs: 100, engageMs: 100 } # the times are in your clamp's data sheet
    drive:
      type: coupler
      sensorVolts: [0.5, 9.5]

positions:
  X:
    0: { name: HOME, mm: 50 }
    1: { name: UNLOAD, mm: 420 }
  Z:
    0: { name: DOWN, mm: 40 }
    1: { name: UP, mm: 260 }

io:
  - type: coupler
    model: EK9000
    host: 192.0.2.10 # a placeholder: write your coupler's address
    terminals: # in rail order; channels from 1
      - { model: EL3162, channels: [X, Z] } # the sensors
      - { model: EL4102, channels: [X, Z] } # the valves
      - model: EL1809
        channels: [RECBIT1, RECBIT2, RECBIT3, RECBIT4, RECBIT5, CLK_B, CLK_A, STOP, RESET, ENABLE, I2.0]
      - model: EL2008
        channels: [VALVE_POWER, Q2.0, unused, RC_B, RC_A, ACK_B, ACK_A, READY]
      - { model: EL9011 } # the end cap

  # For spc200 status and identify --to, on the Pi itself. It can set no input.
  - type: modbus-server
    inputs: []
    watchdogMs: 0

# On the Pi itself. From a laptop: ssh -N -L 8200:127.0.0.1:8200 USER@PI, then http://localhost:8200
panel: {}
