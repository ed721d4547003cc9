// Starts the page, and builds it anew when the project has changed.
import "./frame/controls.css";
import "./frame/frame.css";
import type { Hello } from "../protocol.ts";
import { chartsView } from "./charts/charts-view.ts";
import { commissionView } from "./commission/commission-view.ts";
import { editorView } from "./editor/editor-view.ts";
import { faultBanner, vacancyBanner, warningBanner } from "./frame/banners.ts";
import { askAdmission, Connection } from "./frame/connection.ts";
import { cancelQuestions, html, setAttribute } from "./frame/dom.ts";
import { kindOf, statusBar } from "./frame/header.ts";
import { followHeader } from "./frame/layout.ts";
import { logOutButton } from "./frame/login.ts";
import { OutageBanner } from "./frame/outage-banner.ts";
import { Station } from "./frame/station.ts";
import { toast } from "./frame/toast.ts";
import { guideView } from "./guide/guide-view.ts";
import { liveView } from "./live/live-view.ts";
import { StandInPlc } from "./live/stand-in-plc.ts";
import { faultsView } from "./scope/faults-view.ts";
import { scopeView } from "./scope/scope-view.ts";
import { serviceView } from "./service/service-view.ts";
import { settingsView } from "./settings/settings-view.ts";

const LOGIN_CHECK_MS = 60_000;
const page = document.body;
let current: Station | undefined;

const outage = new OutageBanner(() => (current?.live ? outage.hide() : connection.retry()));
const connection = new Connection({
  onNotice: (notice) => {
    if (notice.kind === "hello" && JSON.stringify(notice) !== JSON.stringify(current?.hello)) build(notice);
    // Not at the hello: until values come, the old ones are on show.
    if (notice.kind === "live" && !current?.live) {
      page.classList.remove("stale", "logged-out");
      outage.hide();
    }
    current?.receive(notice);
  },
  onRows: (rows) => current?.onRows?.(rows),
  onOutage: (cause) => {
    outage.show(cause === "login" && page.classList.contains("logged-out") ? "logged-out" : cause);
    page.classList.add("stale");
    if (!current?.live) return;
    current.lose();
    cancelQuestions();
  },
});
page.replaceChildren(outage.element);

/** A connection outlasts its login, but downloads do not. */
async function checkLogin(): Promise<void> {
  if (!current?.live || !current.hello.hasPassword) return;
  const admission = await askAdmission();
  if (!current.live || !admission) return;
  if (admission === "login") outage.show("lapsed");
  else outage.hide();
}
setInterval(checkLogin, LOGIN_CHECK_MS);
addEventListener("focus", checkLogin);

function loggedOut(): void {
  page.classList.add("logged-out");
  outage.show("logged-out");
  connection.leave();
}

/** A view has its full height only once it has had its values. */
function keepScroll(station: Station): void {
  let top: number | undefined = scrollY;
  station.on("live", () => {
    if (top) scrollTo(0, top);
    top = undefined;
  });
}

function build(hello: Hello): void {
  current?.end();
  const station = new Station(hello, connection);
  const plc = new StandInPlc(station);
  // Each view gets the events "shown" and "left". What follows a slash in the address is its own.
  const views = Object.entries({
    Live: liveView(station, plc),
    "Set-up": guideView(station),
    Commission: commissionView(station),
    Programs: editorView(station),
    Settings: settingsView(station),
    Scope: scopeView(station),
    Statecharts: chartsView(station),
    Faults: faultsView(station),
    Service: serviceView(station),
  }).map(([name, view]) => {
    view.dataset.view = name;
    return { view, tab: html("a", { href: `#${name.toLowerCase()}` }, name) };
  });
  const header = html(
    "header",
    {},
    statusBar(station),
    outage.element,
    faultBanner(station, plc),
    warningBanner(station),
    vacancyBanner(station),
  );
  followHeader(header, station.ended);
  keepScroll(station);
  document.title = `${hello.name} · spc200`;
  page.replaceChildren(
    header,
    html("nav", {}, ...views.map(({ tab }) => tab), ...(hello.hasPassword ? [logOutButton(loggedOut)] : [])),
    html("main", {}, ...views.map(({ view }) => view)),
    html("footer", {}, html("small", {}, `${hello.name} · ${kindOf(hello)}`), toast),
  );

  const showView = (): void => {
    cancelQuestions();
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
