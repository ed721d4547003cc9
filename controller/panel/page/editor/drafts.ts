// Unsaved texts. They stay in this tab through a lost connection, a new login, a reload and a restart.

export interface UnsavedEdit {
  readonly text: string;
  /** Of the saved program that the edit began from. */
  readonly revision: string;
}

const STORAGE_KEY = "program drafts, version 1";

/** By the program's number and file, as the list of programs shows them. */
const held = new Map<string, UnsavedEdit>(JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "[]"));
export const drafts: ReadonlyMap<string, UnsavedEdit> = held;
let isStored = true;

// A reload would keep them, but it cannot be told from closing the tab.
addEventListener("beforeunload", (event) => held.size > 0 && event.preventDefault());

export function setDraft(name: string, draft: UnsavedEdit | undefined): void {
  if (draft) held.set(name, draft);
  else if (!held.delete(name)) return;
  try {
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify([...held]));
    isStored = true;
  } catch {
    isStored = false;
  }
}

/** False while the browser has no room for them. */
export function draftsOutlastReload(): boolean {
  return isStored;
}
