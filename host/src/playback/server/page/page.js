// The live page. Whatever comes from a user or a sender is set as text, never as markup.
"use strict";

/**
 * @typedef {{source: ?string, fps: number, amps: number, brightness: number, link_errors: number,
 *   single_color: boolean, waiting: ?string, absent: string[], tests: string[], ignored: Record<string, number>,
 *   save_error: ?string}} Status
 * @typedef {{fonts: string[], patterns: {name: string, description: string}[], size: {min: number, max: number},
 *   speed: {min: number, max: number, default: number}}} Choices
 * @typedef {{text: string, color: string, size: ?number, speed: number, font: ?string}} StyledText
 * @typedef {{text: ?StyledText, pattern: ?string}} Content
 * @typedef {{text: string, board: number, lane: number, x?: number, y?: number, color?: string,
 *   chip?: number, output?: number}} Fault
 */

const POLL_MS = 200;
const TESTS = ["chain", "open", "short"];
const MAX_LISTED = 100;
const MAX_UPLOAD_BYTES = 16 << 20;
/** The picture is drawn about this many pixels long, so that a mark is finer than an LED. */
const DRAWN_SIZE = 768;

/** @type {Fault[]} */
let faults = [];
let adjusting = false;
let sendingBrightness = false;
/** @type {?Choices} What the server offers. It is asked again after a failure, since it may have restarted. */
let choices = null;
/** Whether the text's form has changes that have not been shown. The server's text never replaces them. */
let edited = false;
/** The server's text and its pattern as the controls last got them, in JSON. */
const filled = { text: "", pattern: "" };

/** @param {string} id */
const element = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * Sends a GET, or a POST if there is a body, and throws the server's error message if it refuses.
 * @param {string} path
 * @param {BodyInit} [body]
 */
async function call(path, body) {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  const response = await fetch(`api/${path}`, {
    method: body === undefined ? "GET" : "POST",
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    body,
  }).catch(() => {
    throw new Error("no answer; check that chainlight serve is running");
  });
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

/** @param {unknown} error */
const sentence = (error) => (error instanceof Error ? error.message : String(error)).replace(/^./, (c) => c.toUpperCase());

/**
 * Hides the element if there is no text. The same text is not set twice, which a screen reader would repeat.
 * @param {string} id
 * @param {string} text
 */
function setText(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
  element(id).hidden = !text;
}

/** @param {string} text */
function say(text) {
  element("message").textContent = text;
  element("message").hidden = !text;
}

/**
 * Sends a POST request, and shows its warnings or its error.
 * @param {string} path
 * @param {object} request A file, or what to send as JSON
 */
async function order(path, request = {}) {
  try {
    const answer = await (await call(path, request instanceof Blob ? request : JSON.stringify(request))).json();
    say((answer.warnings || []).map(sentence).join(". "));
    return answer;
  } catch (error) {
    say(sentence(error));
    return null;
  }
}

/** @param {ImageBitmap} picture */
function draw(picture) {
  const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("picture"));
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const scale = Math.ceil(DRAWN_SIZE / Math.max(picture.width, picture.height));
  [canvas.width, canvas.height] = [picture.width * scale, picture.height * scale];
  pen.imageSmoothingEnabled = false;
  pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
  picture.close();
  for (const { x, y } of faults) {
    if (x === undefined || y === undefined) continue;
    pen.beginPath();
    pen.arc((x + 0.5) * scale, (y + 0.5) * scale, scale * 0.7 + 6, 0, 2 * Math.PI);
    // White under red shows on any picture.
    [pen.strokeStyle, pen.lineWidth] = ["#ffffff", 7];
    pen.stroke();
    [pen.strokeStyle, pen.lineWidth] = ["#ff0040", 4];
    pen.stroke();
  }
}

/** @param {Status} status */
function describe(status) {
  element("source").textContent = status.source || "None";
  element("fps").textContent = status.fps.toFixed(0);
  element("amps").textContent = `${status.amps.toFixed(2)} A`;
  element("errors").textContent = String(status.link_errors);
  element("ignored").textContent = String(Object.values(status.ignored).reduce((a, b) => a + b));
  for (const test of TESTS) element(test).disabled = !status.tests.includes(test);
  element("untestable").hidden = status.tests.includes("open");
  if (!adjusting && !sendingBrightness) {
    element("brightness").value = String(100 * status.brightness);
    showPercent();
  }
  element("color-field").hidden = status.single_color;
  setText("unsaved", status.save_error ? sentence(status.save_error) : "");
  if (status.waiting) showLink(`Waiting for the board: ${status.waiting}`);
  else showLink(status.absent.length ? `No answer from ${status.absent.join(", ")}` : "");
}

/**
 * Fills a list, and keeps its choice if that is still there.
 * @param {string} id
 * @param {string} none The label of the first entry, whose value is empty
 * @param {string[]} names
 */
function setOptions(id, none, names) {
  const chosen = element(id).value;
  element(id).replaceChildren(new Option(none, ""), ...names.map((name) => new Option(name, name, false, name === chosen)));
}

/** @param {Choices} offered */
function offer(offered) {
  choices = offered;
  const { fonts, patterns, size, speed } = offered;
  setOptions("font", "Automatic", fonts);
  setOptions("pattern", "Choose a pattern", patterns.map(({ name }) => name));
  element("pattern").children[0].toggleAttribute("disabled", true);
  Object.assign(element("size"), { min: size.min, max: size.max });
  Object.assign(element("speed"), { min: speed.min, max: speed.max, placeholder: speed.default });
  filled.text = filled.pattern = "";
}

/**
 * Puts what the server is showing into the controls, when that has changed.
 * @param {Content} content
 */
function fill({ text, pattern }) {
  if (text && !edited && filled.text !== JSON.stringify(text)) {
    filled.text = JSON.stringify(text);
    for (const [id, value] of Object.entries(text)) element(id).value = String(value ?? "");
  }
  if (filled.pattern !== JSON.stringify(pattern)) {
    filled.pattern = JSON.stringify(pattern);
    element("pattern").value = pattern ?? "";
    element("pattern-help").textContent = choices?.patterns.find(({ name }) => name === pattern)?.description ?? "";
  }
}

async function sendText() {
  const number = (/** @type {string} */ id) => (element(id).value ? element(id).valueAsNumber : null);
  const read = () => ({
    text: element("text").value,
    color: element("color").value,
    size: number("size"),
    speed: number("speed"),
    font: element("font").value || null,
  });
  const sent = read();
  if ((await order("text", sent)) && JSON.stringify(read()) === JSON.stringify(sent)) edited = false;
}

/** Sends one request at a time, and then the latest value, so that a held key neither floods nor reorders them. */
async function sendBrightness() {
  if (sendingBrightness) return;
  sendingBrightness = true;
  let sent;
  while (sent !== element("brightness").valueAsNumber) {
    sent = element("brightness").valueAsNumber;
    await order("brightness", { brightness: sent / 100 });
  }
  sendingBrightness = false;
  setTimeout(() => (adjusting = false), 2 * POLL_MS);
}

/** @param {string} trouble */
function showLink(trouble) {
  element("link").textContent = trouble || "Live";
  element("link").className = trouble ? "lost" : "";
}

function showPercent() {
  element("percent").textContent = `${element("brightness").value} %`;
}

/** @param {Fault} fault */
function faultLine({ text, board, lane, x, y, color, chip, output }) {
  const wiring = `board ${board}, lane ${lane}`;
  if (x === undefined) return sentence(`${wiring}: ${text}`);
  return sentence(`${text} at ${x}, ${y}${color === "w" ? "" : ` (${color})`}: ${wiring}, chip ${chip}, output ${output}`);
}

/** @param {string[]} lines */
function list(lines) {
  const item = (/** @type {string} */ line) => Object.assign(document.createElement("li"), { textContent: line });
  element("faults").replaceChildren(...lines.map(item));
}

/** @param {string} test */
async function diagnose(test) {
  list(["Testing"]);
  const report = await order("diag", { test });
  faults = report ? report.faults : [];
  const lines = faults.slice(0, MAX_LISTED).map(faultLine);
  if (faults.length > MAX_LISTED) lines.push(`And ${faults.length - MAX_LISTED} more`);
  list(report ? [...(lines.length ? lines : ["No faults"]), ...report.notes] : []);
}

async function poll() {
  try {
    if (!document.hidden) {
      if (!choices) offer(await (await call("choices")).json());
      fill(await (await call("content")).json());
      describe(await (await call("status")).json());
      draw(await createImageBitmap(await (await call("picture")).blob()));
    }
  } catch (error) {
    choices = null;
    showLink(sentence(error));
  }
  setTimeout(poll, POLL_MS);
}

element("brightness").oninput = () => {
  adjusting = true;
  showPercent();
};
element("brightness").onchange = sendBrightness;
element("words").oninput = () => (edited = true);
element("words").onsubmit = (event) => {
  event.preventDefault();
  sendText();
};
element("text").onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) element("show").click();
};
element("pattern").onchange = async () => {
  await order("pattern", { pattern: element("pattern").value });
  // If it was refused, the list goes back to what is on display.
  filled.pattern = "";
};
element("file").onchange = async () => {
  const [file] = Array.from(element("file").files || []);
  if (file && file.size > MAX_UPLOAD_BYTES) say("The picture is larger than 16 MiB; scale it down first");
  else if (file) await order("picture", file);
  element("file").value = "";
};
for (const id of ["blank", "release"]) element(id).onclick = () => order(id);
for (const test of TESTS) element(test).onclick = () => diagnose(test);
element("message").onclick = () => say("");
poll();
