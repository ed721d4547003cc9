// The steps that measure the sensor: its noise and hum at rest, and its voltage at each end stop.
import type { Live } from "../../protocol.ts";
import { hint, html, row, setText } from "../frame/dom.ts";
import { fixed } from "../frame/numbers.ts";
import { calibrationOf, endsDiffer, LEAST_SPAN_VOLTS, noteCalibration } from "./calibration.ts";
import { needsRegulatorsOff } from "./motion-bar.ts";
import { figure, pushing, slideMeter } from "./slide.ts";
import { type GuidedAxis, type GuideStep, good, type Verdict, warning } from "./step.ts";

/** As in the identification's report. */
const [MOST_NOISE_MV, MOST_HUM_MV, LEAST_HUM_MV] = [1, 2, 0.3];
/** An input reads no further than this, wherever the slide goes. */
const [LOWEST_VOLTS, HIGHEST_VOLTS] = [0.005, 9.995];
/** Of the span in the project file. */
const DOUBTFUL_SPAN_SHARE = 0.7;

function judgeSensor({ sensorVolts, noiseVolts, humVolts, humHz }: Live["axes"][number]["wiring"]): Verdict {
  if (sensorVolts === null)
    return warning("The sensor gives no reading. Check its supply, its cable and the analogue input.");
  const [noiseMv, humMv] = [1000 * noiseVolts, 1000 * humVolts];
  const hum =
    humMv < LEAST_HUM_MV ? "no hum" : `${fixed(humMv, 1)} mV of ${10 * Math.round(humHz / 10)} Hz hum`;
  const advice = [
    noiseMv > MOST_NOISE_MV && "Check the sensor's supply, and keep its cable away from power cables.",
    humMv > MOST_HUM_MV && "Check the shield, and earth it at one end only.",
  ].filter(Boolean);
  const text = `${fixed(noiseMv, 1)} mV of noise, and ${hum}.`;
  return advice.length > 0 ? warning([text, ...advice].join(" ")) : good(text);
}

export function sensorStep(guided: GuidedAxis): GuideStep {
  const [noise, hum] = [html("b"), html("b")];
  const figures = html(
    "div",
    "slide-meter",
    figure("Noise, rms", noise, "mV"),
    figure("Mains hum, peak", hum, "mV"),
  );
  guided.station.on("live", (live) => {
    const { wiring } = guided.of(live);
    const isRead = live.wiringCheck && wiring.sensorVolts !== null;
    setText(noise, fixed(isRead ? 1000 * wiring.noiseVolts : null, 2));
    setText(hum, fixed(isRead ? 1000 * wiring.humVolts : null, 2));
    // Only while this step is open: on an end stop a sensor may clip its noise.
    if (figures.offsetParent !== null && live.wiringCheck && (wiring.sensorStill || !isRead))
      guided.note({ sensor: judgeSensor(wiring) });
  });
  return {
    key: "sensor",
    title: "Sensor",
    need: "regulators off",
    content: [slideMeter(guided), figures, ...pushing(guided, "middle")],
    next: () =>
      "With the air off, push the slide by hand: the voltage must follow. Then let it stand clear of the ends, with the machine's drives and lights on.",
    found: () => guided.notes.sensor,
  };
}

function judgeEnds(guided: GuidedAxis, [lower, upper]: readonly [number, number]): Verdict {
  const { calibration, nameplate } = guided.axis.setUp;
  const spanVolts = Math.abs(upper - lower);
  const found = `${fixed(lower, 3)} V at the lower end, and ${fixed(upper, 3)} V at the upper, ${nameplate.strokeMm} mm further.`;
  if (spanVolts < LEAST_SPAN_VOLTS)
    return warning(
      `${found} That is less than ${LEAST_SPAN_VOLTS} V apart: check that the sensor follows the slide, and teach both again.`,
    );
  const inFile = calibrationOf(guided).sensorVolts;
  const fileSpanVolts = Math.abs(inFile[1] - inFile[0]);
  const doubts = [
    spanVolts < DOUBTFUL_SPAN_SHARE * fileSpanVolts &&
      `The project file expects ${fixed(fileSpanVolts, 1)} V between them. Check that both are end stops, ${nameplate.strokeMm} mm apart.`,
    calibration &&
      (Math.min(lower, upper) < LOWEST_VOLTS || Math.max(lower, upper) > HIGHEST_VOLTS) &&
      "The input may be at the end of its range there, and blind to the last of the stroke. Set the sensor to about 0.5 to 9.5 V if you can.",
  ].filter(Boolean);
  const standing = endsDiffer(guided)
    ? "They are kept with the limits, in step 7."
    : calibration
      ? "The project file has these."
      : "";
  const text = [found, upper < lower && "The sensor counts backward, which is fine.", ...doubts, standing]
    .filter(Boolean)
    .join(" ");
  return doubts.length > 0 ? warning(text) : good(text);
}

export function endsStep(guided: GuidedAxis): GuideStep {
  const { station, axis } = guided;
  const rows = (["lower", "upper"] as const).map((end, index) => {
    const taught = html("b");
    station.on("live", (live) => setText(taught, fixed(guided.of(live).wiring.endVolts[index], 3)));
    const obstacle = (live: Live): string | undefined =>
      needsRegulatorsOff(live) ??
      (guided.of(live).wiring.sensorStill ? undefined : "Let the slide rest on the end stop for a moment.");
    const teach = station.button(`Teach the ${end} end`, obstacle, () =>
      station.ask({ kind: "teach-end", axis: axis.name, end }),
    );
    return row(teach, figure("Taught", taught, "V"));
  });
  station.on("live", (live) => noteCalibration(guided, live));
  return {
    key: "ends",
    title: "End stops",
    need: "regulators off",
    content: [
      slideMeter(guided),
      ...pushing(guided, "lower end", "upper end"),
      html("div", "ends", ...rows),
      hint(
        "If the slide cannot be pushed to both, take the voltages from the sensor's data sheet, and type them in Settings.",
      ),
    ],
    next: (live) => {
      const [lower, upper] = guided.of(live).wiring.endVolts;
      if (lower === null)
        return "With the air off, push the slide against the end stop from which positions are to count, and teach the lower end.";
      return upper === null
        ? "Push the slide against the other end stop, and teach the upper end."
        : "Both ends are taught. Go on to the direction.";
    },
    found: () => guided.notes.endVolts && judgeEnds(guided, guided.notes.endVolts),
  };
}
