// `npm test` runs the short groups; `npm run test:long` the browser, and the files that start many controllers; and
// `npm run test:extra` what CI has no time for.
import { defineConfig, type Plugin } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** These close a loop over a link, and a busy processor would make them fault, rightly. The guide rebuilds dist/. */
const ALONE = {
  short: [
    "test/hardware/mid-move.test.ts",
    "test/panel/server-run.test.ts",
    "test/remote-io/{drive,peers,port}.test.ts",
    "test/rtu/{controller,server}.test.ts",
  ],
  long: ["test/couplers/cabinet.test.ts", "test/docs/guide.test.ts", "test/remote-io/closed-loop.test.ts"],
};

/** These also run on the real clock, but mostly wait, so several fit side by side. */
const SIDE_BY_SIDE = {
  short: [
    "test/cli/{peers,real-time,start-stop}.test.ts",
    "test/couplers/profiles.test.ts",
    "test/hardware/stop-hook.test.ts",
    "test/proof/surface/json-fields.test.ts",
    "test/remote-io/devices.test.ts",
    "test/rtu/client.test.ts",
  ],
  long: [
    "test/gpio/sysfs.test.ts",
    "test/hardware/{failing-safe,simulate}.test.ts",
    "test/retained/commands.test.ts",
    "test/{backup,commissioning,diagnostics,settings}/*.run.test.ts",
  ],
};

/** These keep a processor busy. The files above would starve a browser: their controllers go ahead of other programs. */
const BUSY = [
  "test/cli/installed.test.ts",
  "test/examples.test.ts",
  "test/page/{backup,charts,commission,editor,frame,live,scope,service,settings}.test.ts",
];

/** Each identifies an axis on the real clock, and takes over a minute. */
const IDENTIFYING = ["test/cli/identify.test.ts", "test/page/guide.test.ts"];

const MATRICES = [
  "test/identify/identification.test.ts",
  "test/motion/{factory,identified,matrix}.test.ts",
  "test/monitoring/false-alarms.test.ts",
];

// Generous limits: they only catch hangs. Speed is measured under bench/.
const limits = { testTimeout: 90_000, hookTimeout: 90_000 };

/** A virtual machine can stand still for long enough to be a fault, which the controller is right to raise. */
const retry = { count: 2, condition: /This computer held the controller up/ };

/**
 * The runner reads an import through a getter each time, which makes the numerical loops several times slower than
 * they are under Node. So those files take a local copy of each constant that they import.
 */
const localConstants: Plugin = {
  name: "local-constants",
  enforce: "pre",
  transform(code, id) {
    if (!/\/(spc200\/motion|io\/simulated)\//.test(id)) return undefined;
    return code.replace(/^import \{[^}]*\} from "[^"]*";/gm, (line) => {
      const copies: string[] = [];
      const renamed = line.replace(/\b[A-Z][A-Z\d_]+\b(?=\s*[,}])/g, (name) => {
        copies.push(`const ${name} = ${name}$;`);
        return `${name} as ${name}$`;
      });
      return renamed + copies.join("");
    });
  },
};

/** A long file that starts last keeps its group waiting. */
const LONGEST =
  /\/(cli\/(real-time|commands)|hardware\/failing-safe|retained\/commands|motion\/matrix|identify\/identification|examples|page\/frame)\.test/;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isLong = ({ moduleId }: TestSpecification): number => Number(LONGEST.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

// The statecharts make much short-lived garbage.
const virtualTime = { maxWorkers: "100%", execArgv: ["--max-semi-space-size=64"] };

const groups = [
  {
    name: "short-virtual-time",
    include: ["test/**/*.test.ts"],
    exclude: [Object.values(ALONE), Object.values(SIDE_BY_SIDE), BUSY, MATRICES, IDENTIFYING].flat(2),
    ...virtualTime,
  },
  { name: "short-side-by-side", include: SIDE_BY_SIDE.short, maxWorkers: 3 },
  { name: "short-alone", include: ALONE.short, maxWorkers: 1 },
  { name: "long-busy", include: BUSY, ...virtualTime, maxWorkers: 2 },
  { name: "long-side-by-side", include: SIDE_BY_SIDE.long, maxWorkers: 4 },
  { name: "long-alone", include: ALONE.long, maxWorkers: 1 },
  { name: "extra-matrices", include: MATRICES, ...virtualTime },
  { name: "extra-identifying", include: IDENTIFYING, maxWorkers: 2 },
];

export default defineConfig({
  test: {
    sequence: { sequencer: LongestFirst },
    projects: groups.map((group, groupOrder) => ({
      plugins: [localConstants],
      // Loading and compiling the product anew for each file would take a fifth of the time.
      test: { ...limits, ...group, retry, isolate: false, sequence: { groupOrder } },
    })),
  },
});
