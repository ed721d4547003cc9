# One axis on a Raspberry Pi: the PLC's 24 V lines on the header, sensor and valve on SPI.
# docs/reference/gpio-cabinet.md has the wiring. It has not run on hardware.
# Try: spc200 simulate examples/cabinet-gpio-spi --orders A1,A2,A3,A0
version: 1
mode: record-select
tasks: { A: 1 }
programs: { 1: moves.nc }

valveSupply: I2.0 # from behind the emergency stop and the watchdog relay

axes:
  X:
    strokeMm: 500
    boreMm: 25
    massKg: 8
    supplyBar: 6
    valveLpm: 350
    limitsMm: [20, 480] # clear of the end stops
    drive:
      type: spi
      sensorChannel: 0 # the ADS8684's AIN_0, on /dev/spidev0.0
      valveChannel: 0 # the AD5754R's VOUTA, on /dev/spidev0.1
      sensorVolts: [0.5, 9.5] # measure them, at each end of the stroke

positions:
  X:
    0: { name: HOME, mm: 50 }
    1: { name: LOAD, mm: 180 }
    2: { name: UNLOAD, mm: 420 }

io:
  # BCM numbers. Every pin is active high, and a dark opto-isolator is 0.
  - type: gpio
    heartbeat: 26 # to the watchdog relay
    pins:
      # Inputs, each with a 10 kOhm pull-down.
      RECBIT1: 4
      RECBIT2: 5
      RECBIT3: 6
      RECBIT4: 12
      RECBIT5: 13
      CLK_A: 16
      STOP: 17
      RESET: 18
      ENABLE: 19
      I2.0: 20
      # Outputs, on pins that are pulled low while the Pi boots.
      READY: 22
      ACK_A: 23
      RC_A: 24

  # For spc200 status and identify --to, on the Pi itself. It can set no input.
  - type: modbus-server
    inputs: []
    watchdogMs: 0
