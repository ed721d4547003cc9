// The panel's server on a real device and a real saver, in virtual time: no thread starts, and no scan is ever late.
import { onTestFinished } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { Panel } from "../../controller/panel/panel.ts";
import { Saver } from "../../controller/retained/saver.ts";
import { readRetention } from "../../controller/retained/start-up.ts";
import { Store } from "../../controller/retained/store.ts";
import { ProgramUpload } from "../../controller/threads/program-upload.ts";
import { STATUS } from "../../spc200/process-image.ts";
import { warningBit } from "../../spc200/warnings.ts";
import { Rig } from "../rig.ts";

const TICK_MS = 25;

/** ENABLE and STOP are 1. `stepMs`: the virtual time that passes by itself in each tick. `port`: to come back on. */
export async function panelOnRig(folder, { stepMs = TICK_MS, retains = true, port = 0 } = {}) {
  const loaded = await loadProject(folder);
  const project = { ...loaded, panel: { ...loaded.panel, port } };
  const rig = new Rig(project);
  const { device } = rig;
  const { image } = device;
  const retention = retains ? readRetention(project, project.stateDir, false) : undefined;
  const [rows, commands, ownEvents] = [[], [], []];
  const report = (event) => ownEvents.push({ ...event, timeMs: rig.timeMs });
  const saver = retention && new Saver(new Store(retention.folder), retention, report);
  const bench = { rig, project, commands, losesRow: () => false };

  const scan = device.scan.bind(device);
  device.scan = (ms) => {
    scan(ms);
    if (bench.losesRow(ms)) return;
    const { rawInputs, outputs, measuredMm, referenceMm, valveVolts } = image;
    rows.push(ms, rawInputs[0], outputs[0], ...measuredMm, ...referenceMm, ...valveVolts);
  };
  const command = async (sent) => {
    commands.push(sent);
    const refusal = device.commissioner.apply(sent);
    if (stepMs > 0) rig.advance(1);
    return refusal;
  };
  const upload = new ProgramUpload(project.programs, command);
  const panel = new Panel({
    ...{ project, retention, command, sandbox: false, log() {} },
    read: () => image,
    nowMs: () => rig.timeMs,
    replacePrograms: (programs) => upload.replace(programs),
  });
  const url = /http\S+/.exec(await panel.open())[0];

  /** As the service thread does. */
  const advance = (ms) => {
    rig.advance(ms);
    const events = rig.events.splice(0);
    saver?.observe(image);
    for (const { fault, timeMs } of events.filter(({ kind }) => kind === "fault"))
      saver?.addFault(fault, Date.now() - (rig.timeMs - timeMs));
    saver?.saveIfDue(rig.timeMs);
    panel.tick([...events, ...ownEvents.splice(0)], Float64Array.from(rows.splice(0)));
    image.status[STATUS.warnings] = saver?.failing ? warningBit("save-failed") : 0;
  };
  rig.powerOn();
  const ticking = setInterval(() => advance(stepMs), TICK_MS);
  let closing: Promise<void> | undefined;
  const close = () => {
    clearInterval(ticking);
    if (!closing) saver?.finish();
    closing ??= panel.close();
    return closing;
  };
  onTestFinished(close);
  const cutNetwork = () => {
    for (const { socket } of panel.clients) socket.terminate();
  };
  return Object.assign(bench, { url, port: Number(new URL(url).port), advance, close, cutNetwork });
}
