// What GET /admission answers: whether this browser may open the WebSocket. No imports, so that the page can share it.

/** "login": it has none, or that has ended. "full": too many pages are open. */
export type Admission = "open" | "login" | "full";

export const PAGE_LIMIT = 8;
/** The code with which a log-out closes its pages' WebSockets. */
export const LOGGED_OUT = 4001;
