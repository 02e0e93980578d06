// The line to the server. It calls again by itself when it drops. messages.go lists the messages.

const WINDOW = 16 << 10; // as in conn.go
const ACKNOWLEDGED = WINDOW / 4;
const MAX_BACKLOG = 4 << 20;
const NORMAL_CLOSURE = 1000;
const FIRST_DELAY = 250;
const LONGEST_DELAY = 8000;
const CALL_TIME = 10000;

// A browser may forbid storage. Then a reload signs in afresh.
const session = {
  get token() {
    try { return sessionStorage.getItem("token") ?? ""; } catch { return ""; }
  },
  set token(token) {
    try { sessionStorage.setItem("token", token); } catch { /* see above */ }
  },
};

export class Line {
  state = "down"; // or "calling", "up", "dropped"
  #socket = null;
  #token = session.token;
  #backlog = new Uint8Array();
  #keysAhead = 0;
  #paperTaken = 0;
  #delay = FIRST_DELAY;
  #patience = CALL_TIME;
  #timer;
  #page;

  // The page has size(), paper(bytes, done), message(message) and changed(state).
  constructor(page) {
    this.#page = page;
    const hurry = () => this.state === "dropped" && !document.hidden && this.call();
    addEventListener("online", hurry);
    document.addEventListener("visibilitychange", hurry);
  }

  call() {
    this.#forgetSocket();
    const url = new URL(`line?${new URLSearchParams(this.#page.size())}`, location.href);
    url.protocol = url.protocol.replace("http", "ws");
    const socket = new WebSocket(url, this.#token ? ["ninetty.1", `resume.${this.#token}`] : ["ninetty.1"]);
    socket.binaryType = "arraybuffer";
    socket.onmessage = (event) => this.#receive(socket, event.data);
    socket.onclose = (event) => (event.code === NORMAL_CLOSURE ? this.#hungUp() : this.#dropped());
    this.#socket = socket;
    this.#after(CALL_TIME, () => this.#dropped());
    if (this.state !== "dropped") this.#become("calling");
  }

  send(message) {
    if (this.state === "up") this.#socket.send(JSON.stringify(message));
  }

  // type queues keys, and says whether there was room for them.
  type(keys) {
    if (this.#backlog.length + keys.length > MAX_BACKLOG) return false;
    const joined = new Uint8Array(this.#backlog.length + keys.length);
    joined.set(this.#backlog);
    joined.set(keys, this.#backlog.length);
    this.#backlog = joined;
    this.#sendKeys();
    return true;
  }

  // pasting is true while keys are held up, when a Ctrl-C would have to wait behind them.
  get pasting() {
    return this.#backlog.length > 0 || this.#keysAhead >= 2 * ACKNOWLEDGED;
  }

  pressBreak() {
    this.#backlog = new Uint8Array();
    this.send({ type: "break" });
  }

  #sendKeys() {
    const count = Math.min(this.#backlog.length, WINDOW - this.#keysAhead);
    if (count <= 0 || this.state !== "up") return;
    this.#socket.send(this.#backlog.subarray(0, count));
    this.#backlog = this.#backlog.subarray(count);
    this.#keysAhead += count;
  }

  #receive(socket, data) {
    if (typeof data === "string") {
      this.#obey(JSON.parse(data));
    } else {
      this.#page.paper(new Uint8Array(data), () => socket === this.#socket && this.#tookPaper(data.byteLength));
    }
    this.#after(this.#patience, () => this.#dropped());
  }

  #tookPaper(count) {
    this.#paperTaken += count;
    if (this.#paperTaken < ACKNOWLEDGED) return;
    this.send({ type: "taken", count: this.#paperTaken });
    this.#paperTaken = 0;
  }

  #obey(message) {
    switch (message.type) {
      case "hello":
        this.#patience = Math.max(CALL_TIME, 3 * message.keepalive);
        this.#become("up");
        this.send({ type: "size", ...this.#page.size() });
        break;
      case "signed-in":
        this.#token = session.token = message.token ?? "";
        this.#delay = FIRST_DELAY;
        break;
      case "taken":
        this.#keysAhead -= message.count;
        this.#sendKeys();
        break;
    }
    this.#page.message(message);
  }

  #hungUp() {
    this.#forgetSocket();
    this.#token = session.token = "";
    this.#become("down");
  }

  #dropped() {
    this.#forgetSocket();
    this.#become("dropped");
    // The random part keeps a classroom from calling all at once.
    this.#after(this.#delay * (1 + Math.random()), () => this.call());
    this.#delay = Math.min(2 * this.#delay, LONGEST_DELAY);
  }

  // Keys meant for one line are not sent on the next, where they might answer NAME? or land in mid-line.
  #forgetSocket() {
    clearTimeout(this.#timer);
    if (this.#socket) {
      this.#socket.onmessage = this.#socket.onclose = null;
      this.#socket.close();
    }
    this.#socket = null;
    this.#backlog = new Uint8Array();
    this.#keysAhead = this.#paperTaken = 0;
  }

  #after(milliseconds, action) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, milliseconds);
  }

  #become(state) {
    this.state = state;
    this.#page.changed(state);
  }
}
