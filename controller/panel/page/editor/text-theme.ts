// The text box's look. The page's style sheets do not reach into its shadow root, but their variables do.
import { EditorView } from "@codemirror/view";

const TOUCHABLE = { minHeight: "44px", minWidth: "44px", margin: "0", boxSizing: "border-box" };
const BORDER = { border: "1px solid #8d99a5", borderRadius: "4px" };
const PROSE = "14px / 1.35 system-ui, sans-serif";

export const THEME = EditorView.theme({
  "&": { ...BORDER, maxHeight: "max(55vh, 300px)" },
  "&.cm-focused": { outline: "2px solid var(--accent)" },
  // Below 16 px, a phone zooms in on whatever is typed in.
  ".cm-scroller": { font: "16px / 24px var(--mono)", overflow: "auto" },
  ".cm-content, .cm-gutter": { minHeight: "288px" },
  ".cm-gutters": { background: "var(--bg)", color: "var(--muted)", fontSize: "12px" },

  ".word-comment": { color: "var(--muted)", fontStyle: "italic" },
  ".word-record": { color: "var(--muted)" },
  ".word-code": { color: "var(--accent)", fontWeight: "bold" },
  ".word-axis": { color: "#0a6b62" },
  ".word-position": { color: "#0a6b62", fontWeight: "bold" },
  ".word-register": { color: "#7a36a8" },
  ".word-command": { color: "#7a36a8", fontWeight: "bold" },

  "[data-findings]::after": {
    content: "attr(data-findings)",
    display: "block",
    padding: "4px 8px",
    font: PROSE,
    whiteSpace: "pre-line",
  },
  ".error::after": { background: "var(--bad-tint)", color: "var(--bad)" },
  ".warning::after": { background: "var(--warn-tint)", color: "var(--warn)" },

  // The page's header, with Stop, stays above it.
  ".cm-panels": { zIndex: "1", background: "var(--bg)" },
  ".cm-panel.cm-search": {
    display: "flex",
    flexWrap: "wrap",
    gap: "6px",
    padding: "6px 56px 6px 6px",
    // Letter case means nothing in these languages, and there is one cursor.
    "& label, & br, & [name=select]": { display: "none" },
    "& input, & button": { ...TOUCHABLE, ...BORDER, padding: "0 10px", font: PROSE },
    "& input": { flex: "1 1 100px", width: "100px", fontSize: "16px" },
    "& button": { background: "#f4f6f8", fontWeight: "600" },
    "& [name=close]": { top: "6px", right: "6px", fontSize: "20px" },
  },
});
