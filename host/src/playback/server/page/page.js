// The live page. Whatever comes from a user or a sender is set as text, never as markup.
"use strict";

/**
 * @typedef {{source: ?string, fps: number, amps: number, brightness: number, link_errors: number,
 *   single_color: boolean, waiting: ?string, absent: string[], tests: string[], ignored: Record<string, number>,
 *   save_error: ?string, warnings: string[]}} Status
 * @typedef {{fonts: string[], patterns: {name: string, description: string}[], size: {min: number, max: number},
 *   speed: {min: number, max: number, default: number}}} Choices
 * @typedef {{text: string, color: string, size: ?number, speed: number, font: ?string}} StyledText
 * @typedef {{text: ?StyledText, pattern: ?string}} Content
 * @typedef {{text: string, board: number, lane: number, x?: number, y?: number, color?: string,
 *   chip?: number, output?: number}} Fault
 */

const POLL_MS = 200;
/** How long the server may take over a question, and over a change, whose answer waits 30 s for the disk. */
const QUESTION_MS = 3000;
const CHANGE_MS = 40000;
/** How long the slider keeps its place after the last request, so that the status has caught up with it. */
const SLIDER_MS = 500;
const NO_ANSWER = "no answer; check that chainlight serve is running";
const TESTS = ["chain", "open", "short"];
const MAX_LISTED = 100;
const MAX_UPLOAD_BYTES = 16 << 20;
/** The picture is drawn about this many pixels long, so that a mark is finer than an LED. */
const DRAWN_SIZE = 768;

/** @type {Fault[]} */
let faults = [];
/** The slider follows the server from this time on. */
let followFrom = 0;
/** @type {?XMLHttpRequest} */
let upload = null;
/**
 * What is on show about an earlier request, with the situation that the first poll after it found. It goes
 * when that changes.
 * @type {Map<() => void, {since: number, situation?: string}>}
 */
const notices = new Map();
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
 * @param {XMLHttpRequestBodyInit} [body]
 * @param {XMLHttpRequest} [request] For a caller that follows or aborts it
 * @returns {Promise<Blob>}
 */
async function call(path, body, request = new XMLHttpRequest()) {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  request.open(body === undefined ? "GET" : "POST", `api/${path}`);
  if (token) request.setRequestHeader("Authorization", `Bearer ${token}`);
  request.responseType = "blob";
  // The server itself ends an upload that takes too long.
  if (!(body instanceof Blob)) request.timeout = body === undefined ? QUESTION_MS : CHANGE_MS;
  await new Promise((done) => {
    request.onloadend = done;
    request.send(body);
  });
  if (request.status === 0) throw new Error(NO_ANSWER);
  if (request.status >= 400) throw new Error(JSON.parse(await request.response.text()).error);
  return request.response;
}

/** @param {Promise<Blob>} answer */
const json = async (answer) => JSON.parse(await (await answer).text());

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

/**
 * Calls each function of `notices` whose situation is over.
 * @param {string} situation
 * @param {number} asked When the poll that found it began
 */
function expire(situation, asked) {
  for (const [remove, notice] of notices) {
    if (asked > notice.since && (notice.situation ??= situation) !== situation) {
      notices.delete(remove);
      remove();
    }
  }
}

const hush = () => setText("message", "");
const forgetUpload = () => setText("uploaded", "");

function forgetTest() {
  faults = [];
  list([]);
}

/** @param {string} text */
function say(text) {
  setText("message", text);
  // The next poll may already find the server back.
  notices.set(hush, { since: performance.now(), situation: text === sentence(NO_ANSWER) ? text : undefined });
}

/**
 * Sends a POST request, and shows its warnings or its error.
 * @param {string} path
 * @param {object} body A file, or what to send as JSON
 * @param {XMLHttpRequest} [request] That of an upload
 */
async function order(path, body = {}, request = undefined) {
  const isCancelled = () => request && request !== upload;
  try {
    const answer = await json(call(path, body instanceof Blob ? body : JSON.stringify(body), request));
    say((answer.warnings || []).map(sentence).join(". "));
    return answer;
  } catch (error) {
    if (!isCancelled()) say(sentence(error));
    return null;
  }
}

function endUpload() {
  upload?.abort();
  upload = null;
  element("progress").hidden = true;
}

/**
 * As `order`, for a request that replaces what is on display, and so a picture that is still on its way.
 * @param {string} path
 * @param {object} [body]
 */
function replace(path, body) {
  endUpload();
  forgetUpload();
  return order(path, body);
}

/** @param {File} file */
async function sendPicture(file) {
  upload?.abort();
  const request = (upload = new XMLHttpRequest());
  Object.assign(element("progress"), { hidden: false, value: 0 });
  request.upload.onprogress = ({ loaded, total }) => (element("progress").value = String(loaded / total));
  notices.delete(forgetUpload);
  setText("uploaded", `Sending ${file.name}`);
  const answer = await order("picture", file, request);
  if (request !== upload) return;
  endUpload();
  setText("uploaded", answer ? `Sent ${file.name}` : "");
  notices.set(forgetUpload, { since: performance.now() });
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

/**
 * @param {Status} status
 * @param {number} asked When it was asked for
 */
function describe(status, asked) {
  element("source").textContent = status.source || "None";
  element("fps").textContent = status.fps.toFixed(0);
  element("amps").textContent = `${status.amps.toFixed(2)} A`;
  element("errors").textContent = String(status.link_errors);
  element("ignored").textContent = String(Object.values(status.ignored).reduce((a, b) => a + b));
  for (const test of TESTS) element(test).disabled = !status.tests.includes(test);
  element("untestable").hidden = status.tests.includes("open");
  if (asked >= followFrom) {
    element("brightness").value = String(100 * status.brightness);
    showPercent();
  }
  element("color-field").hidden = status.single_color;
  setText("unsaved", status.save_error ? sentence(status.save_error) : "");
  setText("warnings", status.warnings.map(sentence).join(". "));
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
  if ((await replace("text", sent)) && JSON.stringify(read()) === JSON.stringify(sent)) edited = false;
}

/** Sends one request at a time, and then the latest value, so that a held key neither floods nor reorders them. */
async function sendBrightness() {
  showPercent();
  if (followFrom === Infinity) return;
  followFrom = Infinity;
  let sent;
  while (sent !== element("brightness").valueAsNumber) {
    sent = element("brightness").valueAsNumber;
    await order("brightness", { brightness: sent / 100 });
  }
  followFrom = performance.now() + SLIDER_MS;
}

/** @param {string} trouble */
function showLink(trouble) {
  element("link").textContent = trouble || "Live";
  document.body.classList.toggle("lost", Boolean(trouble));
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
  notices.delete(forgetTest);
  faults = [];
  list(["Testing"]);
  const report = await order("diag", { test });
  faults = report ? report.faults : [];
  const lines = faults.slice(0, MAX_LISTED).map(faultLine);
  if (faults.length > MAX_LISTED) lines.push(`And ${faults.length - MAX_LISTED} more`);
  list(report ? [...(lines.length ? lines : ["No faults"]), ...report.notes] : []);
  notices.set(forgetTest, { since: performance.now() });
}

async function poll() {
  const asked = performance.now();
  try {
    if (!document.hidden) {
      if (!choices) offer(await json(call("choices")));
      const content = await json(call("content"));
      fill(content);
      const status = await json(call("status"));
      describe(status, asked);
      expire(JSON.stringify([content, status.source, status.absent, status.waiting, status.save_error]), asked);
      draw(await createImageBitmap(await call("picture")));
    }
  } catch (error) {
    choices = null;
    showLink(sentence(error));
    for (const id of ["source", "fps", "amps"]) element(id).textContent = "-";
    expire(sentence(error), asked);
  }
  setTimeout(poll, POLL_MS);
}

element("brightness").oninput = sendBrightness;
element("words").oninput = () => {
  edited = true;
  hush();
};
element("words").onsubmit = (event) => {
  event.preventDefault();
  sendText();
};
element("text").onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) element("show").click();
};
element("pattern").onchange = async () => {
  await replace("pattern", { pattern: element("pattern").value });
  // If it was refused, the list goes back to what is on display.
  filled.pattern = "";
};
element("file").onchange = () => {
  const [file] = Array.from(element("file").files || []);
  element("file").value = "";
  if (file && file.size > MAX_UPLOAD_BYTES) say("The picture is larger than 16 MiB; scale it down first");
  else if (file) sendPicture(file);
};
for (const id of ["blank", "release"]) element(id).onclick = () => replace(id);
for (const test of TESTS) element(test).onclick = () => diagnose(test);
element("message").onclick = hush;
poll();
