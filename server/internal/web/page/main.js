// Joins the terminal, the line and the tapes.

import { Line } from "./line.js";
import { notify } from "./notices.js";
import { terminal } from "./screen.js";
import { Tapes } from "./tapes.js";

const STATUS = {
  calling: "Calling",
  up: "On line",
  dropped: "No line: calling again",
  down: "Hung up: RETURN calls again",
};
const CTRL_C = "\x03";
const RESET = "\x1bc";

const status = document.getElementById("status");
const callButton = document.getElementById("call");
const size = () => ({ columns: terminal.cols, rows: terminal.rows });

const line = new Line({
  size,
  paper: (bytes, done) => terminal.write(bytes, done),
  changed(state) {
    status.textContent = STATUS[state];
    status.dataset.state = state;
    callButton.hidden = state !== "down";
    tapes.close();
  },
  message(message) {
    // The server prints the recent paper again for a user who comes back.
    if (message.type === "hello" && message.resumed) terminal.write(RESET);
    if (message.type === "hello" && !message.resumed && terminal.buffer.active.cursorX > 0) terminal.write("\r\n");
    if (message.type === "signed-in") status.textContent = `On line as ${message.name}`;
    tapes.receive(message);
  },
});
const tapes = new Tapes(line);

// callAfresh starts a new roll, because the next caller may be someone else.
function callAfresh() {
  terminal.write(RESET, () => line.state === "down" && line.call());
}

function type(text) {
  if (line.state === "down" && text === "\r") {
    callAfresh();
  } else if (text === CTRL_C && line.pasting) {
    line.pressBreak();
  } else if (line.state === "up" && !line.type(new TextEncoder().encode(text))) {
    notify("That is too much to paste. Drop it on the page as a file.", { trouble: true });
  }
}

terminal.onData(type);
terminal.onResize(() => line.send({ type: "size", ...size() }));
callButton.addEventListener("click", callAfresh);
document.getElementById("break").addEventListener("click", () => line.pressBreak());
for (const button of document.querySelectorAll("[data-key]")) {
  button.addEventListener("click", () => terminal.input(String.fromCharCode(...button.dataset.key.split(" "))));
}

// The keyboard stays with the terminal, and on a phone stays up.
for (const button of document.querySelectorAll("header button, nav button")) {
  button.addEventListener("mousedown", (event) => event.preventDefault());
}
document.querySelector("main").addEventListener("click", () => terminal.focus());
document.getElementById("tapes").addEventListener("close", () => {
  document.body.append(document.getElementById("notices"));
  terminal.focus();
});

terminal.focus();
line.call();
