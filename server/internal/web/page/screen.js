// The terminal, and how it looks.

import { Terminal } from "./xterm/xterm.js";
import { FitAddon } from "./xterm/addon-fit.js";

const FONT = 'ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace';
const TELETYPE_COLUMNS = 73; // a full line of 72, and the carriage after it
const LARGEST_TYPE = 17;
const SMALLEST_TYPE = 7;
const ZOOMED_TYPE = 14;
const BELL_GAP = 150;

const root = document.documentElement;
const holder = document.getElementById("terminal");

// xterm.js makes style elements as it runs. The content security policy takes only those with the page's nonce.
const createElement = document.createElement.bind(document);
document.createElement = (name, options) => {
  const element = createElement(name, options);
  if (name === "style") element.nonce = document.getElementById("style").nonce;
  return element;
};

export const terminal = new Terminal({ fontFamily: FONT, scrollback: 5000, cursorBlink: true, lineHeight: 1.1 });
const fitter = new FitAddon();
let zoomed = false;

// fit takes the largest type at which a teletype's line does not wrap.
function fit() {
  root.style.height = visualViewport.scale === 1 ? `${visualViewport.height}px` : ""; // above a phone's keyboard
  for (let size = LARGEST_TYPE; size >= (zoomed ? ZOOMED_TYPE : SMALLEST_TYPE); size -= 0.5) {
    terminal.options.fontSize = size;
    if (fitter.proposeDimensions()?.cols >= TELETYPE_COLUMNS) break;
  }
  fitter.fit();
}

function wear(look) {
  root.dataset.look = look;
  const colour = (name) => getComputedStyle(root).getPropertyValue(name).trim();
  terminal.options.theme = {
    background: colour("--paper"),
    foreground: colour("--ink"),
    cursor: colour("--ink"),
    cursorAccent: colour("--paper"),
    selectionBackground: colour("--selection"),
  };
  terminal.options.cursorStyle = look === "paper" ? "underline" : "block";
  document.getElementById("look").textContent = look === "paper" ? "Green screen" : "Paper roll";
  fit();
}

// A browser may forbid storage. Then the look lasts until a reload.
function rememberedLook() {
  try { return localStorage.getItem("look") === "green" ? "green" : "paper"; } catch { return "paper"; }
}

function changeLook() {
  wear(root.dataset.look === "paper" ? "green" : "paper");
  try { localStorage.setItem("look", root.dataset.look); } catch { /* see above */ }
}

function scrollByTouch() {
  let last = 0;
  holder.addEventListener("touchstart", (event) => { last = event.touches[0].clientY; }, { passive: true });
  holder.addEventListener("touchmove", (event) => {
    if (event.touches.length > 1) return;
    const lineHeight = holder.clientHeight / terminal.rows;
    const lines = Math.trunc((last - event.touches[0].clientY) / lineHeight);
    terminal.scrollLines(lines);
    last -= lines * lineHeight;
  }, { passive: true });
}

let speaker;
let lastBell = 0;

function ring() {
  if (!navigator.userActivation?.hasBeenActive || performance.now() - lastBell < BELL_GAP) return;
  lastBell = performance.now();
  speaker ??= new AudioContext();
  const tone = new OscillatorNode(speaker, { frequency: 1760 });
  const fade = new GainNode(speaker);
  fade.gain.setValueAtTime(0.08, speaker.currentTime).exponentialRampToValueAtTime(0.001, speaker.currentTime + 0.4);
  tone.connect(fade).connect(speaker.destination);
  tone.start();
  tone.stop(speaker.currentTime + 0.4);
}

// Ctrl-V, and Ctrl-C over a selection, are left to the browser. The selection then goes, so the next Ctrl-C breaks.
function isForTerminal(event) {
  if (!event.ctrlKey || event.altKey) return true;
  if (event.key !== "c" || !terminal.hasSelection()) return event.key !== "v";
  setTimeout(() => terminal.clearSelection());
  return false;
}

terminal.loadAddon(fitter);
terminal.open(holder);
terminal.attachCustomKeyEventHandler(isForTerminal);
terminal.onBell(ring);
scrollByTouch();
wear(rememberedLook());
visualViewport.addEventListener("resize", fit);
document.getElementById("look").addEventListener("click", changeLook);
document.getElementById("zoom").addEventListener("click", (event) => {
  zoomed = !zoomed;
  event.currentTarget.setAttribute("aria-pressed", zoomed);
  fit();
});
