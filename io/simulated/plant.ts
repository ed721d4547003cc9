// What stands in for an axis's valve, cylinder and sensor: the built-in cylinder, or a user's own model.

export interface Plant {
  /** Lets time pass with this voltage on the valve. 5 V closes it. `seconds` may be 0. */
  advance(valveVolts: number, seconds: number): void;
  /** 0–10 V spans the sensor's zero to the stroke. NaN: there is no sample. */
  sensorVolts(): number;
  /** For an axis with a clamp: the level on its coil, in every scan. */
  setClamp?(released: boolean): void;
}
