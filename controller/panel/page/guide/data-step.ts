// The first step: is the axis described as it is built?
import { html, row, tableRow } from "../frame/dom.ts";
import { type GuidedAxis, type GuideStep, warning } from "./step.ts";

export function dataStep({ axis, station }: GuidedAxis): GuideStep {
  const { strokeMm, boreMm, rodMm, massKg, workpieceKg, angleDeg, supplyBar, valveLpm } =
    axis.setUp.nameplate;
  const rows = Object.entries({
    Cylinder: `${boreMm} mm bore, ${strokeMm} mm stroke, ${rodMm > 0 ? `${rodMm} mm rod` : "rodless"}`,
    Mounting: `${angleDeg === 0 ? "level" : `at ${angleDeg}°`}${axis.setUp.hasClamp ? ", with a clamp" : ""}`,
    "Moving mass": `${massKg} kg${workpieceKg > 0 ? `, and a workpiece of ${workpieceKg} kg` : ""}`,
    Air: `${supplyBar} bar, through a valve of ${valveLpm} l/min`,
    Drive: axis.drive,
  }).map(([name, value]) => tableRow(name, value));
  const simulated = station.hello.sandbox
    ? "In the sandbox every axis is simulated. You can try each step, and no hardware is touched."
    : "This axis is simulated. You can try each step on it. For a real one, choose its drive in Settings.";
  return {
    key: "data",
    title: "Axis data",
    need: undefined,
    content: [
      html("table", "facts", html("tbody", {}, ...rows)),
      row(html("a", { class: "onward", href: "#settings" }, "Change them in Settings")),
    ],
    next: () =>
      "Shut off the air. Compare these with the nameplates: the later steps rely on them. The mass may be 30 % off.",
    found: () => (axis.drive === "simulated" ? warning(simulated) : undefined),
  };
}
