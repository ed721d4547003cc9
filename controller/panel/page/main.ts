// Starts the page, and builds it anew for each connection: the project may have changed in between.
import "./frame/controls.css";
import "./frame/frame.css";
import type { Hello } from "../protocol.ts";
import { chartsView } from "./charts/charts-view.ts";
import { commissionView } from "./commission/commission-view.ts";
import { Editor } from "./editor/editor-view.ts";
import { Connection } from "./frame/connection.ts";
import { html, setAttribute } from "./frame/dom.ts";
import { faultBanner, statusBar, warningBanner } from "./frame/header.ts";
import { Station } from "./frame/station.ts";
import { toast } from "./frame/toast.ts";
import { liveView } from "./live/live-view.ts";
import { faultsView } from "./scope/faults-view.ts";
import { Scope } from "./scope/scope.ts";

const offline = html("div", { class: "offline", role: "alert" }, "Connecting to the controller…");
let current: { readonly station: Station; readonly scope: Scope } | undefined;

const connection = new Connection({
  onNotice: (notice) => (notice.kind === "hello" ? build(notice) : current?.station.receive(notice)),
  onRows: (rows) => current?.scope.addRows(rows),
  onLost: () => {
    if (!current || current.station.ended.aborted) return;
    current.station.end();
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

function build(hello: Hello): void {
  // Only now: the last trace before a loss is worth looking at.
  current?.scope.destroy();
  const station = new Station(hello, connection);
  const scopeView = html("section", { "aria-label": "Scope" });
  const views = Object.entries({
    Live: liveView(station),
    Commission: commissionView(station),
    Programs: new Editor(station).element,
    Scope: scopeView,
    Statecharts: chartsView(station),
    Faults: faultsView(station),
  }).map(([name, view]) => ({ view, tab: html("a", { href: `#${name.toLowerCase()}` }, name) }));
  const tabs = html("nav", {}, ...views.map(({ tab }) => tab));
  document.title = `${hello.name} · spc200`;
  document.body.classList.remove("stale");
  offline.hidden = true;
  document.body.replaceChildren(
    html("header", {}, statusBar(station), offline, faultBanner(station), warningBanner(station), tabs),
    html("main", {}, ...views.map(({ view }) => view)),
    toast,
  );

  const scope = new Scope(scopeView, hello);
  station.on("recordings", ({ recordings }) => scope.setRecordings(recordings));
  let streaming = false;
  const showView = (): void => {
    const chosen = views.find(({ tab }) => tab.hash === location.hash) ?? views[0];
    for (const { view, tab } of views) {
      view.hidden = view !== chosen.view;
      setAttribute(tab, "aria-current", view === chosen.view && "page");
    }
    scrollTo(0, 0);
    if (streaming === !scopeView.hidden) return;
    streaming = !scopeView.hidden;
    scope.setVisible(streaming);
    connection.ask({ kind: "scope", on: streaming });
  };
  window.onhashchange = showView;
  showView();
  current = { station, scope };
}
