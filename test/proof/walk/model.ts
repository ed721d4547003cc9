// The supervisor and both task charts, wired as controller/scan wires them. The replay checks this wiring.
import { TASK_NAMES } from "../../../spc200/names.ts";
import {
  ACK_SYNC_OUT,
  CLK_SYNC_IN,
  ENABLE,
  RC_MC,
  READY,
  RESET_START,
  STOP,
} from "../../../spc200/signals.ts";
import { supervisorOutputs } from "../../../statecharts/supervisor.ts";

export const CLK = TASK_NAMES.map((name) => CLK_SYNC_IN[name]);
export const ACK = TASK_NAMES.map((name) => ACK_SYNC_OUT[name]);
export const RC = TASK_NAMES.map((name) => RC_MC[name]);
export const TASKS = [0, 1];
/** Record Select has a move, a record that ends at once, and a gap. Start/Stop runs a move, an M00 and its end. */
export const RECORD = { move: 0, instant: 1, missing: 2 };
const [AT_MOVE, AT_M00, AT_END] = [0, 1, 2];
const SUPERVISOR = 2;

export class Model {
  /** `rig`: the mode, and the tables of task A, task B and the supervisor. */
  constructor(rig, from) {
    this.rig = rig;
    this.charts = from ? [...from.charts] : rig.tables.map(({ initial }) => initial);
    this.inputs = from?.inputs ?? 0;
    this.sensorBroken = from?.sensorBroken ?? false;
    /** By axis, of which each task has its own: "", "task", "panel" or "interrupted". */
    this.moves = from ? [...from.moves] : ["", ""];
    this.pointers = from ? [...from.pointers] : [AT_MOVE, AT_MOVE];
    /** The moves and identification runs that the last event began. */
    this.starts = [0, 0];
  }

  get key() {
    const [a, b, supervisor] = this.charts;
    const task = (i) => `${this.moves[i]}${this.pointers[i]}`;
    return `${a.id} ${b.id} ${supervisor.id} ${this.inputs} ${+this.sensorBroken} ${task(0)} ${task(1)}`;
  }

  get supervisor() {
    const state = this.charts[SUPERVISOR];
    state.outputs ??= { ...state.value, ...supervisorOutputs(state.snapshot) };
    return state.outputs;
  }

  get identifying() {
    const { master } = this.supervisor;
    return (master.panel ?? master) === "identification";
  }

  get outputs() {
    if (!this.supervisor.operating) return 0;
    let word = this.supervisor.ready ? READY : 0;
    for (const task of TASKS) {
      const { tags } = this.charts[task].snapshot;
      if (tags.has("ACK") || tags.has("SYNC_O")) word |= ACK[task];
      if (tags.has("RC") || tags.has("MC")) word |= RC[task];
    }
    return word;
  }

  get atRest() {
    return (
      !this.identifying &&
      !TASKS.some((task) => this.moving(task) || this.is(task, "running") || this.step(task))
    );
  }

  step(task) {
    return this.charts[task].value.program?.stepping;
  }

  moving(axis) {
    return this.moves[axis] === "task" || this.moves[axis] === "panel";
  }

  is(task, program) {
    return this.charts[task].value.program === program;
  }

  /** The event, and the scans that follow until nothing changes. */
  after(event) {
    const next = new Model(this.rig, this);
    next.mailboxes = [[], [], []];
    next.apply(event);
    const { operating, fault } = next.supervisor;
    if (operating && next.sensorBroken && fault !== "stageB") next.tell("FAULT", { stage: "B" });
    for (const task of TASKS) next.run(task);
    next.mailboxes = undefined;
    return next;
  }

  apply(event) {
    if (event.type === "flip") this.flip(event);
    else if (event.type === "delay") this.send(event.chart, { type: event.name });
    else if (event.type === "sensor") this.sensorBroken = !this.sensorBroken;
    else if (event.type === "fault") this.tell("FAULT", { stage: "C" });
    else if (event.type === "panel") this.panel(event);
    else if (event.type === "arrive") {
      if (this.rig.startStop && this.moves[event.axis] === "task") this.pointers[event.axis] = AT_M00;
      if (this.step(event.axis) && this.moves[event.axis] === "task")
        this.send(event.axis, { type: "RECORD_DONE" });
      this.moves[event.axis] = "";
    } else this.tell(event.type);
  }

  flip({ mask, record }) {
    const before = this.supervisor;
    this.inputs ^= mask;
    const [rose, fell] = [mask & this.inputs, mask & ~this.inputs];
    const edges = before.selfTest ? 0 : rose;
    if (fell & ENABLE) this.tell("ENABLE_LOW");
    if (mask & STOP) this.tell(rose & STOP ? "STOP_HIGH" : "STOP_LOW");
    if (edges & RESET_START) this.tell(this.rig.startStop ? "START_RISE" : "RESET_RISE");
    if (rose & ENABLE) this.tell("ENABLE_HIGH");
    const { stopped, ready } = this.supervisor;
    for (const task of TASKS) {
      if (this.rig.startStop) {
        if (edges & CLK[task]) this.send(task, { type: "SYNC_RISE" });
        if (fell & CLK[task]) this.send(task, { type: "SYNC_FALL", byHost: (this.inputs & ENABLE) !== 0 });
      } else if (edges & CLK[task]) {
        this.send(task, {
          type: "CLK_RISE",
          record,
          recordExists: record !== RECORD.missing,
          faulted: before.faulted,
          ready: before.ready && ready && this.supervisor.ready,
          stopped,
          resetHigh: (this.inputs & RESET_START) !== 0,
        });
      } else if (fell & CLK[task]) this.send(task, { type: "CLK_FALL" });
    }
  }

  panel({ kind }) {
    if (kind === "take") this.tell("PANEL_TAKE");
    else if (!this.supervisor.panelIsMaster) return;
    else if (kind === "acknowledge") this.tell("ACKNOWLEDGE");
    else if (kind !== "record" && kind !== "step") this.tell(`PANEL_${kind.toUpperCase()}`);
    else {
      this.tell("PANEL_MOVE");
      if (this.refused) return;
      if (kind === "record") this.start(0, "panel");
      else this.send(0, { type: "STEP" });
    }
  }

  run(task) {
    if (!this.rig.startStop) {
      if (this.charts[task].value.rc === "executing" && this.moves[task] !== "task")
        this.send(task, { type: "RECORD_DONE" });
      return;
    }
    const runs = this.is(task, "running") || this.step(task) === "record";
    if (runs && this.charts[task].value.m00 === "notReached") {
      if (this.pointers[task] === AT_END) this.send(task, { type: "PROGRAM_END" });
      else if (this.pointers[task] === AT_MOVE) this.moves[task] || this.start(task, "task");
      else if (!this.step(task)) this.send(task, { type: "M00" });
      else {
        this.pointers[task] = AT_END;
        this.send(task, { type: "RECORD_DONE" });
      }
    }
    const unfinished = this.moves[task] === "task" || this.moves[task] === "interrupted";
    const mc = this.charts[task].value.motion === "complete";
    if (unfinished && mc) this.send(task, { type: "MOVE_ORDERED" });
    else if (!unfinished && (this.step(task) === "moves" || (!mc && !this.is(task, "halted"))))
      this.send(task, { type: "MOVES_DONE" });
  }

  start(axis, owner) {
    this.moves[axis] = owner;
    this.starts[axis]++;
  }

  cut(type) {
    const kept = (move) =>
      this.rig.startStop && type !== "RESET" && (move === "task" || move === "interrupted");
    this.moves = this.moves.map((move) => (kept(move) ? "interrupted" : ""));
    for (const task of TASKS) this.send(task, { type });
  }

  tell(type, details) {
    this.send(SUPERVISOR, { type, ...details });
  }

  /** As in an actor: an event for a chart that is in mid-step waits its turn. */
  send(chart, event) {
    const mailbox = this.mailboxes[chart];
    if (mailbox.push(event) > 1) return;
    for (; mailbox.length > 0; mailbox.shift()) {
      const sound = !this.sensorBroken;
      const facts = chart === SUPERVISOR && {
        selfTestPasses: sound,
        causeIsGone: sound,
        atRest: this.atRest,
      };
      const { next, actions } = this.rig.tables[chart].step(this.charts[chart], mailbox[0], facts);
      for (const action of actions) this.act(chart, action);
      this.charts[chart] = next;
    }
  }

  act(chart, { type, params }) {
    if (type === "haltTasks") this.cut("HALT");
    else if (type === "faultTasks") this.cut("FAULT");
    else if (type === "resetTasks") this.cut("RESET");
    else if (type === "beginIdentification") this.starts[0]++;
    else if (type === "acknowledgeFault") this.tell("ACKNOWLEDGE");
    else if (type === "raiseMissingRecord") this.tell("FAULT", { stage: "C" });
    else if (type === "executeRecord" && params.record === RECORD.move) this.start(chart, "task");
    else if (type === "resume" && this.moves[chart] === "interrupted") this.start(chart, "task");
    else if (type === "refusePanel") this.refused = true;
    else if (type === "rewind") this.pointers[chart] = AT_MOVE;
    else if (type === "passM00") this.pointers[chart] = AT_END;
    else if (type === "startTasks") {
      const continuesAnother = TASKS.some((task) => this.is(task, "halted"));
      for (const task of TASKS) {
        this.send(task, { type: "START", continuesAnother });
      }
    }
  }
}
