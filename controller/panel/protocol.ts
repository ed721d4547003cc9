// The messages between the panel's page and its server. Types only, so that both can import them.
import type { Diagnostic } from "../../spc200/diagnostic.ts";
import type { Fault } from "../../spc200/faults/faults.ts";
import type { AxisState, MoveOutcome } from "../../spc200/motion/axis/state.ts";
import type { AxisName, Mode, TaskName } from "../../spc200/names.ts";
import type { HEALTH, IDENTIFICATION_OUTCOMES } from "../../spc200/process-image.ts";
import type { Recording } from "../diagnostics/recorder/recording.ts";
import type { MasterCommand, OpenCommand } from "../scan/commands.ts";
import type { SettingsAnswer, SettingsNotice, SettingsRequest } from "./editor/settings-protocol.ts";
import type { ChartView } from "./server/chart-protocol.ts";
import type {
  AxisSetUp,
  GuideAnswer,
  GuideNotice,
  GuideRequest,
  WiringView,
} from "./server/commissioning/guide-protocol.ts";
import type { RecordAnswer, RecordRequest } from "./server/commissioning/record-protocol.ts";

/** Page to server, as JSON on the WebSocket at /ws. Each gets one `answer`. */
export type PanelRequest = { readonly id: number } & (
  | OpenCommand
  | Exclude<MasterCommand, { kind: "record" }>
  | RecordRequest
  | GuideRequest
  | SettingsRequest
  | { readonly kind: "check-program"; readonly program: number; readonly text: string }
  /** `revision`: the one that the edit began from. Needs control. */
  | {
      readonly kind: "save-program";
      readonly program: number;
      readonly text: string;
      readonly revision: string;
    }
  /** While on, the server sends binary messages: whole rows of trace/row.ts as Float64, the recent past first. */
  | { readonly kind: "scope"; readonly on: boolean }
);

/** Server to page. `hello` comes first, then all that it takes to show the present. */
export type Notice =
  | Hello
  | Live
  /** On connecting, and when it has changed. Positions are in mm by axis and register; null while invalid. */
  | {
      readonly kind: "memory";
      readonly registers: readonly number[];
      readonly flagWords: readonly number[];
      readonly positionsMm: Partial<Record<AxisName, readonly (number | null)[]>>;
    }
  | { readonly kind: "programs"; readonly programs: readonly ProgramView[] }
  /** New lines; on connecting, the recent ones. Topic "handshake" is the monitor's. */
  | { readonly kind: "log"; readonly lines: readonly LogLine[] }
  /** The whole history, oldest first. `time` is ISO 8601. */
  | { readonly kind: "faults"; readonly faults: readonly (Fault & { readonly time: string })[] }
  | { readonly kind: "recordings"; readonly recordings: readonly Recording[] }
  | GuideNotice
  | SettingsNotice
  | ({ readonly kind: "answer"; readonly id: number } & Outcome);

export interface Outcome extends RecordAnswer, GuideAnswer, SettingsAnswer {
  readonly refusal?: string;
  readonly diagnostics?: readonly Diagnostic[];
}

export interface Hello {
  readonly kind: "hello";
  readonly name: string;
  readonly mode: Mode;
  readonly sandbox: boolean;
  /** False in the demo: an edit changes no file. */
  readonly savesFiles: boolean;
  /** False in the demo and in the sandbox: positions, registers and identifications end with the run. */
  readonly retainsData: boolean;
  readonly hasPassword: boolean;
  readonly jogLimitMmS: number;
  readonly tasks: Partial<Record<TaskName, number>>;
  readonly axes: readonly {
    readonly name: AxisName;
    /** Its place in a row. */
    readonly index: number;
    /** Both from the project zero. */
    readonly strokeMm: readonly [number, number];
    readonly limitsMm: readonly [number, number];
    readonly toleranceMm: number;
    readonly drive: string;
    readonly setUp: AxisSetUp;
  }[];
  /** Every pin of every module. `name` is "" for a free one; `wire` is like "GPIO 17" or "coil 6", or "". */
  readonly signals: readonly {
    readonly direction: "input" | "output";
    readonly pin: number;
    readonly address: string;
    readonly name: string;
    readonly wire: string;
    /** It has a terminal, and not only an address on a server. */
    readonly isWired: boolean;
  }[];
  readonly positionNames: readonly {
    readonly axis: AxisName;
    readonly register: number;
    readonly name: string;
  }[];
  /** The supervisor's, task A's and task B's. */
  readonly charts: readonly ChartView[];
}

export type InputSource = "wire" | "host" | "panel" | "nobody";

/** About 20 times a second. */
export interface Live {
  readonly kind: "live";
  readonly timeMs: number;
  readonly selfTest: boolean;
  /** "vacant": the panel has control and READY is 0, but the page that took it has gone. Anyone may take it. */
  readonly master: "host" | "you" | "another" | "vacant";
  /** Who drives each of the two. The page in control may raise those that nobody does. */
  readonly sources: { readonly enable: InputSource; readonly stop: InputSource };
  /** The panel has the regulators off, whatever ENABLE says. */
  readonly wiringCheck: boolean;
  /** Words by module; the inputs as the ports deliver them, and as filtered. */
  readonly rawInputs: readonly number[];
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  /** In the order of `Hello.axes`. */
  readonly axes: readonly {
    readonly positionMm: number;
    readonly targetMm: number;
    readonly valveVolts: number;
    readonly state: AxisState;
    /** The position is the last good reading, or a false one. */
    readonly sensorInDoubt: boolean;
    /** Its target and duration hold once it is "done" or "cut". */
    readonly lastMove: {
      readonly outcome: MoveOutcome;
      readonly targetMm: number;
      readonly durationMs: number;
    };
    readonly identified: boolean;
    /** How its last identification in this run ended. One that did not measure leaves an earlier result in use. */
    readonly lastIdentification: (typeof IDENTIFICATION_OUTCOMES)[number];
    readonly gain: number;
    readonly damping: number;
    readonly filter: number;
    readonly linkCycleUs: number;
    /** The injected faults, and where the obstacle is. */
    readonly injectedFaults: readonly string[];
    readonly obstacleMm: number | null;
    readonly wiring: WiringView;
  }[];
  /** `line` counts from 1 in the program's text. */
  readonly tasks: Partial<
    Record<TaskName, { readonly program: number; readonly record: number; readonly line: number }>
  >;
  /** The active leaf states of each chart. */
  readonly states: readonly (readonly string[])[];
  readonly health: Record<keyof typeof HEALTH, number>;
  readonly fault: Fault | null;
  /** Stage D. They stand beside READY = 1, and go with their cause. */
  readonly warnings: readonly Fault[];
  readonly identification: {
    readonly axis: AxisName;
    readonly percent: number;
    readonly stage: string;
  } | null;
}

export interface ProgramView {
  readonly number: number;
  /** Without its folder. */
  readonly file: string;
  readonly text: string;
  readonly revision: string;
  /** False for a text too long to edit here; `text` is then only its start. */
  readonly editable: boolean;
  /** None for an ISO program. */
  readonly records: readonly { readonly number: number; readonly line: number }[];
}

export interface LogLine {
  readonly timeMs: number;
  readonly topic: string;
  readonly text: string;
}

/** At /recordings/ID.csv and .vcd, and as rows at .rows. The scope's own past is at /scope.csv and /scope.vcd. */
export type { Recording };
