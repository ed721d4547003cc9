// The ways in which people spell one choice, one switch and one number. The panel's page uses them too.

export const DASHES = /[\u2010-\u2015\u2212]/g;
export const DECIMAL = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
/** 1,000 and 1.000 are a thousand in one country and one in the next. */
export const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** "Record Select" and "start/stop" are how the manual spells the modes. */
export function matchChoice(written: string, names: readonly string[]): string | undefined {
  const fold = (name: string): string =>
    name
      .toLowerCase()
      .replace(DASHES, "")
      .replace(/[-_/ ]/g, "");
  return names.find((name) => fold(name) === fold(written));
}

export function matchBoolean(written: string): boolean | undefined {
  if (/^(true|yes|on|1)$/i.test(written)) return true;
  return /^(false|no|off|0)$/i.test(written) ? false : undefined;
}

/** Of a table whose keys are `names`, or else are free. Leading zeros are decimal, as in N010. */
export function matchKey(written: string, names: readonly string[] | undefined): string | undefined {
  return names ? matchChoice(written, names) : written.replace(/^0+(?=\d)/, "");
}
