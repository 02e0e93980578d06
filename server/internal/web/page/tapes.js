// The user's tapes: the list, downloads, and uploads by button or by dropping files.

import { notify } from "./notices.js";

const dialog = document.getElementById("tapes");
const opener = document.getElementById("show-tapes");
const picker = document.getElementById("files");

function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(new Blob([file]));
  });
}

function save(name, base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  link.download = name.includes(".") ? name : `${name}.bas`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

export class Tapes {
  #line;
  #largest = 0; // 0 while not signed in
  #unanswered = new Set();

  constructor(line) {
    this.#line = line;
    opener.addEventListener("click", () => {
      line.send({ type: "list" });
      dialog.showModal();
    });
    document.getElementById("hide-tapes").addEventListener("click", () => dialog.close());
    document.getElementById("upload").addEventListener("click", () => picker.click());
    picker.addEventListener("change", () => this.#upload([...picker.files]).then(() => { picker.value = ""; }));
    this.#acceptDrops();
  }

  receive(message) {
    switch (message.type) {
      case "signed-in":
        this.#largest = message.count;
        opener.disabled = false;
        break;
      case "tapes":
        this.#show(message);
        break;
      case "tape":
        save(message.name, message.data ?? "");
        break;
      case "stored":
        this.#unanswered.delete(message.name);
        notify(`${message.name} is now one of your tapes. LOAD it by that name.`);
        if (dialog.open) this.#line.send({ type: "list" });
        break;
      case "refused":
        this.#unanswered.delete(message.name);
        notify(`${message.name ?? "Tapes"}: ${message.reason}`, { trouble: true });
        break;
    }
  }

  // close leaves nothing of this user's for the next one at the same browser.
  close() {
    this.#largest = 0;
    opener.disabled = true;
    dialog.close();
    this.#show({});
    for (const name of this.#unanswered) notify(`${name} may not have arrived: the line dropped.`, { trouble: true });
    this.#unanswered.clear();
  }

  #acceptDrops() {
    const mark = (on) => document.body.classList.toggle("dropping", on);
    addEventListener("dragover", (event) => {
      event.preventDefault();
      mark(event.dataTransfer.types.includes("Files"));
    });
    addEventListener("dragleave", () => mark(false));
    addEventListener("drop", (event) => {
      event.preventDefault();
      mark(false);
      this.#upload([...event.dataTransfer.files]);
    });
  }

  async #upload(files) {
    for (const file of files) {
      const refuse = (reason) => notify(`${file.name}: ${reason}`, { trouble: true });
      const data = file.size <= this.#largest && await base64Of(file).catch(() => null);
      if (!this.#largest) {
        refuse("sign in first");
      } else if (file.size > this.#largest) {
        refuse(`one tape holds at most ${this.#largest} bytes`);
      } else if (typeof data !== "string") {
        refuse("it cannot be read; is it a folder?");
      } else {
        this.#unanswered.add(file.name);
        this.#line.send({ type: "put", name: file.name, data });
      }
    }
  }

  #show({ tapes = [], used = 0, quota = 0 }) {
    document.getElementById("usage").textContent = tapes.length
      ? `${used.toLocaleString()} of ${quota.toLocaleString()} bytes are in use.`
      : "None yet. SAVE NAME makes one from your program.";
    dialog.querySelector("table").hidden = tapes.length === 0;
    dialog.querySelector("tbody").replaceChildren(...tapes.map((tape) => this.#row(tape)));
  }

  #row(tape) {
    const button = document.createElement("button");
    button.textContent = tape.name;
    button.addEventListener("click", () => this.#line.send({ type: "get", name: tape.name }));
    const saved = new Date(tape.modified).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
    const row = document.createElement("tr");
    for (const content of [button, tape.dialect, tape.size.toLocaleString(), tape.damaged ? "damaged" : saved]) {
      row.insertCell().append(content);
    }
    return row;
  }
}
