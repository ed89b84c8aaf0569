export const styles = `
:host { all: initial !important }
@media print { :host { display: none !important } }
* { box-sizing: border-box }
.dock, .bookmarks {
  --paper: #fff; --ink: #1c2128; --faint: #59636e; --line: #d1d9e0; --well: #f3f5f7;
  --accent: #0b62d6; --warning: #9a5b00; --error: #c4202c;
  position: fixed; z-index: 99998; direction: ltr; color-scheme: light dark;
  color: var(--ink); font: 13px/1.45 system-ui, sans-serif;
}
@media (prefers-color-scheme: dark) {
  .dock, .bookmarks {
    --paper: #1b2027; --ink: #e8edf2; --faint: #a0aab5; --line: #3d454f; --well: #282f38;
    --accent: #6cb0ff; --warning: #e8b04a; --error: #ff8b85;
  }
}
button, input { font: inherit; color: inherit }
button { border: 0; background: none; cursor: pointer }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px }
p, ul, h3, pre { margin: 0; padding: 0; list-style: none; overflow-wrap: anywhere }

.dock { right: 12px; bottom: 12px; display: flex; flex-direction: column-reverse; align-items: end; gap: 8px; pointer-events: none }
.bar, section { pointer-events: auto; background: var(--paper); border: 1px solid var(--line); box-shadow: 0 2px 12px #0002 }
.bar { display: flex; padding: 2px; border-radius: 18px }
.bar button { padding: 4px 11px; border-radius: 15px; color: var(--faint) }
.bar button:hover, .bar [aria-expanded=true] { background: var(--well); color: var(--ink) }
.count:not(:empty) { margin-left: 6px; padding: 0 6px; border-radius: 9px; background: var(--warning); color: var(--paper); font-weight: 600 }

section { display: grid; gap: 10px; width: min(380px, 100vw - 24px); max-height: calc(50vh - 56px); overflow: auto; padding: 14px; border-radius: 10px }
section[hidden] { display: none }
h3 { margin-bottom: -8px; font-size: 12px; font-weight: 600; color: var(--faint) }
.hint, .where { color: var(--faint) }
.fault { color: var(--error) }
[role=status]:empty, .keywords:empty { position: absolute }
.files, .where, pre { font: 12px/1.5 ui-monospace, monospace }
.messages { display: grid; gap: 12px }
.messages li { padding-left: 10px; border-left: 3px solid var(--warning) }
.messages .error { border-color: var(--error) }
pre { margin-top: 4px; padding: 4px 8px; border-radius: 5px; background: var(--well); white-space: pre-wrap }
mark { background: none; color: var(--warning); font-weight: 700 }

.keywords { display: flex; flex-wrap: wrap; gap: 6px }
.keywords li { display: flex; align-items: center; padding-left: 10px; border-radius: 13px; background: var(--well) }
.keywords button { flex: none; width: 26px; height: 26px; padding: 0; border-radius: 50%; color: var(--faint); font-size: 15px }
.keywords button:hover { color: var(--error) }
form { display: flex; gap: 6px }
input, form button { padding: 5px 10px; border: 1px solid var(--line); border-radius: 6px }
input { flex: 1; min-width: 0; background: none }
form button { background: var(--well) }

.bookmarks { right: 0; bottom: 50vh; display: grid }
.bookmarks button { display: flex; justify-content: end; align-items: center; width: 24px; height: 28px; padding: 0 }
.bookmarks span {
  width: 7px; overflow: hidden; border: 1px solid var(--faint); border-right: 0; border-radius: 5px 0 0 5px;
  background: var(--paper); color: transparent; opacity: .55; font-size: 11px; line-height: 20px;
}
.bookmarks:hover span, .bookmarks:has(:focus-visible) span { width: 20px; color: var(--ink); opacity: 1 }
.bookmarks button.set span { width: 16px; border-color: var(--accent); background: var(--accent); color: var(--paper); opacity: 1 }
`
