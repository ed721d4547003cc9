// Starts the page, and builds it anew when the project has changed.
import "./frame/controls.css";
import "./frame/frame.css";
import type { Hello } from "../protocol.ts";
import { chartsView } from "./charts/charts-view.ts";
import { commissionView } from "./commission/commission-view.ts";
import { editorView } from "./editor/editor-view.ts";
import { Connection } from "./frame/connection.ts";
import { cancelQuestions, html, setAttribute } from "./frame/dom.ts";
import { faultBanner, statusBar, warningBanner } from "./frame/header.ts";
import { Station } from "./frame/station.ts";
import { toast } from "./frame/toast.ts";
import { guideView } from "./guide/guide-view.ts";
import { liveView } from "./live/live-view.ts";
import { faultsView } from "./scope/faults-view.ts";
import { scopeView } from "./scope/scope-view.ts";
import { settingsView } from "./settings/settings-view.ts";

const offline = html("div", { class: "offline", role: "alert" }, "Connecting to the controller…");
let current: Station | undefined;

const connection = new Connection({
  onNotice: (notice) => {
    if (notice.kind === "hello") connected(notice);
    current?.receive(notice);
  },
  onRows: (rows) => current?.onRows?.(rows),
  onLost: () => {
    if (!current || !offline.hidden) return;
    current.lose();
    cancelQuestions();
    document.body.classList.add("stale");
    offline.hidden = false;
    offline.replaceChildren(
      html("strong", {}, `✕ NO CONNECTION since ${new Date().toLocaleTimeString()}. `),
      "These values are old, and the machine may be moving. Reconnecting… If a login is needed, ",
      html("a", { href: "/" }, "reload"),
      ".",
    );
  },
});
document.body.replaceChildren(offline);

function connected(hello: Hello): void {
  if (JSON.stringify(hello) !== JSON.stringify(current?.hello)) build(hello);
  document.body.classList.remove("stale");
  offline.hidden = true;
}

function build(hello: Hello): void {
  current?.end();
  const station = new Station(hello, connection);
  // Each view gets the events "shown" and "left". What follows a slash in the address is its own.
  const views = Object.entries({
    Live: liveView(station),
    "Set-up": guideView(station),
    Commission: commissionView(station),
    Programs: editorView(station),
    Settings: settingsView(station),
    Scope: scopeView(station),
    Statecharts: chartsView(station),
    Faults: faultsView(station),
  }).map(([name, view]) => {
    view.dataset.view = name;
    return { view, tab: html("a", { href: `#${name.toLowerCase()}` }, name) };
  });
  const tabs = html("nav", {}, ...views.map(({ tab }) => tab));
  document.title = `${hello.name} · spc200`;
  document.body.replaceChildren(
    html("header", {}, statusBar(station), offline, faultBanner(station), warningBanner(station), tabs),
    html("main", {}, ...views.map(({ view }) => view)),
    toast,
  );

  const showView = (): void => {
    const chosen = views.find(({ tab }) => tab.hash === location.hash.split("/")[0]) ?? views[0];
    for (const { view, tab } of views) {
      if (!view.hidden && view !== chosen.view) view.dispatchEvent(new Event("left"));
      view.hidden = view !== chosen.view;
      setAttribute(tab, "aria-current", view === chosen.view && "page");
    }
    scrollTo(0, 0);
    chosen.view.dispatchEvent(new Event("shown"));
  };
  window.onhashchange = showView;
  showView();
  current = station;
}
