// The reference project on the real controller, with a PLC on the wires of a coupler model, and its true pistons.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFailed } from "vitest";
import { parse, stringify } from "yaml";
import { loadProject } from "../../controller/index.ts";
import { ACK_SYNC_OUT, CLK_SYNC_IN, ENABLE, RC_MC, READY, RESET_START, STOP } from "../../spc200/signals.ts";
import { eventually, launch, MAIN, ROOT } from "../cli/spawn.ts";
import { forkCoupler } from "../hardware/coupler.ts";
import { scratchFolder } from "../rig.ts";

const MODELS = { EK9000: [], "750-362": ["750-468", "750-550", "750-1405", "750-530", "750-600"] };
const LEVEL_MS = 30;
const BOTH = (masks) => masks.A | masks.B;

/** `relayMs`: how long K1 takes. `programs`, by file name, and X's `limitsMm` replace the example's. */
export async function referenceCabinet(model, { relayMs = 1, programs = {}, limitsMm } = {}) {
  const folder = scratchFolder();
  cpSync(`${ROOT}examples/cabinet-beckhoff`, folder, { recursive: true });
  const { axes } = await loadProject(folder);
  const file = join(folder, "spc200.yaml");
  const project = parse(readFileSync(file, "utf8"));
  const [coupler, server] = project.io;
  for (const [index, name] of MODELS[model].entries()) coupler.terminals[index].model = name;
  const call = forkCoupler({
    axis: axes.X,
    otherAxes: [axes.Z],
    startMm: 150,
    sensorVolts: [0.5, 9.5],
    rail: { model, terminals: coupler.terminals.map((terminal) => terminal.model) },
    relay: { output: 0, input: 10, delayMs: relayMs },
    clampOutputs: [undefined, 1],
  });
  Object.assign(coupler, { model, host: "127.0.0.1", port: await call("listen") });
  project.axes.X.limitsMm = limitsMm ?? project.axes.X.limitsMm;
  server.port = 0;
  for (const [name, text] of Object.entries(programs)) writeFileSync(join(folder, name), text);
  writeFileSync(file, stringify({ ...project, selfTestMs: 1500, panel: { port: 0 } }));

  const runs = [];
  onTestFailed(() => console.error(runs.map(({ seen }) => seen.stdout + seen.stderr).join("\n")));
  const outputs = async () => (await call("state")).outputs;
  const hold = async (word) => {
    await call("setInputs", word);
    await sleep(LEVEL_MS);
  };
  const cabinet = {
    call,
    folder,
    get controller() {
      return runs.at(-1);
    },
    pistons: async () => (await call("state")).pistons,
    async start() {
      runs.push(launch(process.execPath, ["--single-threaded-gc", MAIN, "run", folder]));
      await cabinet.controller.printed(/Self-test passed/);
    },
    /** As a PLC does after a fault: RESET with STOP = 0, once for each fault, until READY comes. */
    async recover() {
      await eventually(async () => {
        for (const word of [ENABLE, ENABLE | RESET_START, ENABLE, ENABLE | STOP]) await hold(word);
        return (await outputs()) & READY;
      }).toBe(READY);
    },
    /** To both tasks. */
    async clock(record) {
      await hold(ENABLE | STOP | record);
      await call("setInputs", ENABLE | STOP | record | BOTH(CLK_SYNC_IN));
      const isAnswered = (word) => (word & BOTH(ACK_SYNC_OUT)) === BOTH(ACK_SYNC_OUT) || !(word & READY);
      await eventually(async () => isAnswered(await outputs())).toBe(true);
      await call("setInputs", ENABLE | STOP);
    },
    async order(record, targetsMm) {
      await cabinet.clock(record);
      const isOver = (word) => (word & BOTH(RC_MC)) === BOTH(RC_MC) || !(word & READY);
      await eventually(async () => isOver(await outputs())).toBe(true);
      expect((await outputs()) & READY, `record ${record} is done`).toBe(READY);
      const errorsMm = (await cabinet.pistons()).map(({ positionMm }, index) =>
        Math.abs(positionMm - targetsMm[index]),
      );
      expect(Math.max(...errorsMm)).toBeLessThan(1);
    },
    async untilAtRest() {
      await eventually(async () => (await outputs()) & READY).toBe(0);
      await sleep(300);
      await eventually(async () => (await cabinet.pistons()).every(({ speedMmS }) => speedMmS === 0)).toBe(
        true,
      );
      return cabinet.pistons();
    },
  };
  await cabinet.start();
  await cabinet.recover();
  return cabinet;
}
