// Replays the walk on the real device. Delays, arrivals and the identification wait until the path calls for them.
import { Simulation } from "../../../controller/index.ts";
import { RECORD_BITS } from "../../../spc200/signals.ts";
import { pathTo } from "./composed.ts";
import { TASKS } from "./model.ts";

const NEVER_MS = 1e9;
/** N000, as the panel's server plans it. */
const RECORD_FROM_PANEL = {
  kind: "move",
  moves: [
    {
      axis: "X",
      targetMm: 250,
      shape: "fastest",
      speedMmS: 1000,
      accelMmS2: 5000,
      decelMmS2: 5000,
      qualityClass: 3,
    },
  ],
};
const SETTLE_MS = 3;

/** The axes stand at their targets, so the regulators have nothing to do and the plant need not move. */
export function benchFor(mode) {
  const program = (axis) =>
    mode === "start-stop"
      ? `N000 G00 G90 ${axis}250\nN001 M00`
      : `N000 G00 G90 ${axis}250\nN001 G08 ${axis}50`;
  const axis = { timeoutS: 0 };
  return { mode, A: program("X"), B: program("Y"), X: axis, Y: axis, inputFilterMs: 1 };
}

class Bench extends Simulation {
  constructor(project) {
    const sensor = { broken: false };
    const still = (sensorVolts) => ({ advance() {}, sensorVolts });
    const plants = { X: still(() => (sensor.broken ? Number.NaN : 5)), Y: still(() => 5) };
    super({ ...project, selfTestMs: NEVER_MS }, { plants });
    Object.assign(this, { sensor, word: 0, starts: [0, 0], arriving: -1 });
    const { clock, axes, identifier } = this.device;
    const start = clock.start.bind(clock);
    clock.start = (timer) => start(Object.assign(timer, { delayMs: NEVER_MS, owner: this.sending }));
    clock.timers.at(0).owner = 2;
    this.charts = [...this.device.tasks, this.device.supervisor].map(({ chart }) => chart);
    for (const [index, chart] of this.charts.entries()) this.noteSender(chart, index);
    identifier.step = () => {};
    this.countStarts(identifier, "begin", 0);
    for (const [index, axis] of axes.entries()) {
      axis.travel.arrival.update = () => this.arriving === index;
      this.countStarts(axis, "start", index);
    }
  }

  /** So that a timer can be told by its chart. */
  noteSender(chart, index) {
    const send = chart.send.bind(chart);
    chart.send = (event) => {
      const outer = this.sending;
      this.sending = index;
      send(event);
      this.sending = outer;
    };
  }

  countStarts(owner, method, axis) {
    const start = owner[method].bind(owner);
    owner[method] = (argument) => {
      this.starts[axis]++;
      start(argument);
    };
  }

  play(event) {
    const { supervisor, commissioner, clock, reporter, axes } = this.device;
    this.starts = [0, 0];
    this.arriving = event.type === "arrive" ? event.axis : -1;
    if (event.type === "flip") {
      this.word = ((this.word ^ event.mask) & ~RECORD_BITS) | event.record;
      this.setInputWord(0, this.word);
    } else if (event.type === "delay") {
      const running = Array.from({ length: clock.timers.length }, (_, index) => clock.timers.at(index));
      const timer = running.find(({ owner }) => owner === event.chart);
      clock.clearTimeout(timer);
      timer.callback();
    } else if (event.type === "panel")
      commissioner.apply(
        event.kind === "record" ? RECORD_FROM_PANEL : { kind: event.kind, axis: "X", task: "A" },
      );
    else if (event.type === "sensor") this.sensor.broken = !this.sensor.broken;
    else if (event.type === "fault") reporter.raise({ name: "positioning-timeout", detail: "from the walk" });
    else if (event.type === "IDENTIFY") supervisor.identify("X");
    else if (event.type === "END_IDENTIFICATION") supervisor.endIdentification();
    else if (event.type === "SHUT_DOWN") supervisor.shutDown();
    this.advance(SETTLE_MS);
    const changing = ({ state }) =>
      state === "Stopping" || (state === "Disabled" && ["hold", "move"].includes(supervisor.outputs.permit));
    for (let ms = 0; ms < 1000 && axes.some(changing); ms++) this.advance(1);
  }

  get shown() {
    const { image, axes, identifier } = this.device;
    const moving = axes.map((axis) => axis.move !== undefined);
    return `charts ${[...image.chartStates]} outputs ${image.outputs[0]} moving ${moving} ${identifier.running} starts ${this.starts}`;
  }
}

function expected({ to: { state }, starts }) {
  const [a, b, supervisor] = state.charts;
  const moving = TASKS.map((axis) => state.moving(axis));
  return `charts ${[supervisor.mask, a.mask, b.mask]} outputs ${state.outputs} moving ${moving} ${state.identifying} starts ${starts}`;
}

/** Each run goes from power-on to a state, then along transitions not yet replayed. Infinite `runs`: all of them. */
export function replay(project, nodes, runs) {
  const played = new Set();
  const counts = { runs: 0, steps: 0 };
  const fresh = ({ edges }) => edges.filter((edge) => !played.has(edge));
  const runFrom = (start, mostSteps) => {
    const bench = new Bench(project);
    const history = [];
    const play = (edge) => {
      history.push(edge.event);
      bench.play(edge.event);
      if (bench.shown !== expected(edge))
        throw new Error(
          `Device: ${bench.shown}\nModel:  ${expected(edge)}\nAfter ${JSON.stringify(history)}`,
        );
      played.add(edge);
      counts.steps++;
      return edge.to;
    };
    let node = nodes[0];
    for (const edge of pathTo(start)) node = play(edge);
    for (let open = fresh(node); open.length > 0 && history.length < mostSteps; open = fresh(node)) {
      // A shutdown has no way back, so it comes last.
      const lasting = open.filter(({ event }) => event.type !== "SHUT_DOWN");
      node = play(lasting[counts.steps % lasting.length] ?? open[0]);
    }
    counts.runs++;
  };
  if (Number.isFinite(runs))
    for (let run = 0; run < runs; run++) runFrom(nodes[Math.floor((run * nodes.length) / runs)], 80);
  else for (const node of nodes) while (fresh(node).length > 0) runFrom(node, 1000);
  return { ...counts, transitions: played.size };
}
