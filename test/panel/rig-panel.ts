// The panel's server on a real device and a real saver, in virtual time: no thread starts, and no scan is ever late.
import { onTestFinished } from "vitest";
import { Diagnostics } from "../../controller/diagnostics/diagnostics.ts";
import { loadProject } from "../../controller/index.ts";
import { Panel } from "../../controller/panel/panel.ts";
import { Saver } from "../../controller/retained/saver.ts";
import { readRetention } from "../../controller/retained/start-up.ts";
import { Store } from "../../controller/retained/store.ts";
import { ProgramUpload } from "../../controller/threads/program-upload.ts";
import { STATUS } from "../../spc200/process-image.ts";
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
  const saver = retention && new Saver(new Store(retention.folder), retention);
  const diagnostics = new Diagnostics({ project, retention, nowMs: () => rig.timeMs, report });
  const bench = { rig, diagnostics, project, commands, losesRow: () => false };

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
    ...{ project, retention, command, diagnostics, sandbox: false },
    log: (level, message, entry) => entry && report({ kind: "note", level, message, entry }),
    read: () => image,
    nowMs: () => rig.timeMs,
    replacePrograms: (programs) => upload.replace(programs),
  });
  const url = /http\S+/.exec(await panel.open())[0];

  /** As the service thread does. */
  const advance = (ms) => {
    rig.advance(ms);
    diagnostics.warnings.set("save-failed", saver?.problem);
    const events = [...rig.events.splice(0), ...ownEvents.splice(0)];
    saver?.observe(image);
    for (const { fault, timeMs } of events.filter(({ kind }) => kind === "fault"))
      saver?.addFault(fault, Date.now() - (rig.timeMs - timeMs));
    saver?.saveIfDue(rig.timeMs);
    const scans = Float64Array.from(rows.splice(0));
    panel.tick(events, scans, diagnostics.tick(events, scans, image));
    image.status[STATUS.warnings] = diagnostics.warnings.bits();
  };
  rig.powerOn();
  const ticking = setInterval(() => advance(stepMs), TICK_MS);
  let closing: Promise<unknown> | undefined;
  const close = () => {
    clearInterval(ticking);
    if (!closing) {
      saver?.finish();
      diagnostics.finish({ kind: "stop", message: "Stopped as asked." }, image);
    }
    closing ??= Promise.all([panel.close(), diagnostics.close()]);
    return closing;
  };
  onTestFinished(close);
  const cutNetwork = () => {
    for (const { socket } of panel.clients) socket.terminate();
  };
  return Object.assign(bench, { url, port: Number(new URL(url).port), advance, close, cutNetwork });
}
