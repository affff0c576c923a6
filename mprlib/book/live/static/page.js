// Gives a page's live cells their buttons, sends their code to the worker, and shows what comes back.
// Whatever Python says enters the page as text, never as HTML.
if (document.readyState == "loading") await new Promise((go) => addEventListener("DOMContentLoaded", go));

const notice = document.querySelector(".live-notice");
const cells = JSON.parse(notice.dataset.cells);
const STARTING = "Starting Python in your browser (13 MB)";
let worker; // none until the first Run, and none again after Stop
let job; // the run in progress: the cell that was pressed, the one that is running, the code sent, a timer

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// The little Markdown that feedback uses: escapes, code, bold, italics, symbols, a link's words.
function prose(markdown) {
  const parts = markdown.split(/(\\\W|`[^`]+`|\*\*.+?\*\*|\*[^*\s][^*]*\*|\$[^$\s][^$]*\$|\[[^\]]+\]\([^)\s]+\))/s);
  return parts.flatMap((part, place) => {
    const inner = part.slice(1, -1);
    if (place % 2 == 0) return part;
    if (part[0] == "\\") return part[1];
    if (part[0] == "`") return make("code", {}, inner);
    if (part[0] == "[") return prose(inner.split("](")[0]);
    if (part.startsWith("**")) return make("strong", {}, ...prose(inner.slice(1, -1)));
    if (part[0] == "*") return make("em", {}, ...prose(inner));
    return make("var", {}, ...inner.split(/_(\w|\{\w+\})/).map((s, i) => (i % 2 ? make("sub", {}, s.replace(/[{}]/g, "")) : s)));
  });
}

// Reading and writing both fail where the browser forbids storage. Edits then last until a reload.
function stored(action) {
  try {
    return action(localStorage);
  } catch {
    return null;
  }
}

// Paragraphs, lists and quotations, which is all that a lesson's sentences use.
function blocks(markdown) {
  return markdown.split(/\n\s*\n/).map((block) => {
    if (block.startsWith("- ")) return make("ul", {}, ...block.split(/^- /m).slice(1).map((item) => make("li", {}, ...prose(item))));
    return make(block.startsWith("> ") ? "blockquote" : "p", {}, ...prose(block.replace(/^> /gm, "")));
  });
}

// A figure or table that is drawn again keeps the number that it has in the book.
function caption(cell, tag, words) {
  const number = cell.box?.querySelectorAll(":scope > :not(.live-output) .caption-number")[cell.output?.querySelectorAll("figcaption, caption").length];
  return make(tag, {}, number?.cloneNode(true) ?? "", ...prose(words));
}

function table(cell, markdown, words) {
  const [head, rule, ...rows] = markdown.split("\n").map((line) => line.slice(2, -2).split(" | "));
  const row = (tag, texts) => make("tr", {}, ...texts.map((text, i) => make(tag, { className: rule[i] == "--:" ? "text-right" : "text-left" }, ...prose(text))));
  const parts = [caption(cell, "caption", words), make("thead", {}, row("th", head)), make("tbody", {}, ...rows.map((texts) => row("td", texts)))];
  return make("div", { className: "pst-scrollable-table-container", tabIndex: 0 }, make("table", { className: "table" }, ...parts));
}

function show(cell, kind, text, second, third) {
  if (!cell.output && kind != "error") return;
  const output = cell.output ?? clear(job.pressed); // a hidden cell has no place of its own
  if (job && cell.number > job.pressed.number) job.redrawn.add(cell);
  if (kind == "picture") {
    const image = make("img", { src: text, alt: second, className: "dark-light" });
    output.append(third ? make("figure", { className: "page-figure" }, image, caption(cell, "figcaption", third)) : image);
  } else if (kind == "steps") {
    const steps = make("mpr-steps", { ariaLabel: text });
    steps.dataset.steps = second;
    output.append(steps);
  } else if (kind == "table") output.append(table(cell, text, second));
  else if (kind == "say") output.append(...blocks(text));
  else if (kind == "print" && output.lastChild?.className == "live-print") output.lastChild.append(text);
  else output.append(make("pre", { className: `live-${kind}` }, text));
}

function receive([number, kind, ...content]) {
  const cell = cells[number];
  if (kind == "unable") return stop(`Python could not be loaded: ${content[0]}.`);
  if (kind == "crash") return stop(`Python failed (${content[0]}). Run starts it afresh.`);
  if (kind == "done") return finish(cell && cell != job.pressed ? cell : null, cell ? "Failed" : "Done");
  if (kind == "uses") return (cell.basis = basis(content, job.codes));
  if (kind == "start" || kind == "borrow") {
    job.running = cell; // a borrowed cell runs for the sake of its names, and shows nothing
    if (kind == "start" && cell.box?.contains(cell.output)) clear(cell);
    return refresh();
  }
  job.said.push([kind, ...content]);
  show(cell, kind, ...content);
}

// The code that a result came from: pairs of a cell's number and what that cell then held.
function basis(numbers, codes) {
  return numbers.map((number) => [number, codes[number]]);
}

function clear(cell) {
  const box = cell.output.parentElement;
  const shown = cell.form?.cell ?? cell;
  if (job) {
    box.style.minHeight = `${box.offsetHeight}px`; // until the run ends, so that the page does not jump
    shown.basis = basis(shown.uses, job.codes);
  }
  box.classList.add("live-ran");
  cell.output.replaceChildren();
  return cell.output;
}

// A lesson runs on to its exercises, so that what follows an edit is up to date. An answer runs
// with its feedback.
function run(pressed, last = null) {
  if (job) return job.pressed.stopper.focus();
  const ends = (cell) => (pressed.kind == "answer" ? cell.kind != "feedback" : cell.kind == "answer");
  const end = last ? last.number + 1 : cells.findIndex((cell) => cell.number > pressed.number && ends(cell));
  const began = Date.now();
  const tick = () => {
    const doing = job.running ? "Running" : STARTING;
    pressed.clock.textContent = `${Math.round((Date.now() - began) / 1000)} s`;
    if (pressed.status.textContent != doing) pressed.status.textContent = doing;
  };
  const codes = cells.map((cell) => cell.code);
  job = { pressed, running: worker && pressed, codes, said: [], redrawn: new Set(), timer: setInterval(tick, 250) };
  if (!worker) {
    worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.onmessage = (event) => receive(event.data);
    worker.onerror = () => stop("Python could not be loaded: worker.js is missing, has the wrong type, or is forbidden by a Content-Security-Policy.");
  }
  forgetLastRun();
  tick();
  refresh();
  worker.postMessage([cells.slice(0, end < 0 ? undefined : end).map((cell) => [cell.kind, cell.code, cell.source]), pressed.number]);
}

function stop(words) {
  worker.onmessage = worker.onerror = null;
  worker.terminate();
  worker = null;
  const { running, pressed } = job;
  const place = pressed.kind == "answer" ? pressed : running;
  if (running && place.output?.parentElement.matches(".live-ran") && !place.output.querySelector("img")) place.output.append(make("p", { className: "live-quiet" }, "This run did not finish."));
  finish(running == pressed ? null : running, words);
}

// `culprit` is the cell in which the run ended, if that is not the one that was pressed.
function finish(culprit, words) {
  const { pressed, timer, next, redrawn, said, codes } = job;
  if (pressed.kind == "answer") {
    const verdict = JSON.stringify({ basis: pressed.basis, said });
    stored((storage) => (words == "Done" ? storage.setItem(`${pressed.key} checked`, verdict) : storage.removeItem(`${pressed.key} checked`)));
  }
  clearInterval(timer);
  job = null;
  const link = culprit?.runner && make("a", { href: `#${culprit.box.id}` }, culprit.number < pressed.number ? "a cell above" : "a cell below");
  if (link) link.onclick = () => culprit.box.closest("details")?.setAttribute("open", "");
  pressed.status.replaceChildren(words, ...(link ? [" in ", link] : []));
  pressed.clock.replaceChildren();
  if (words == "Done" && !pressed.output.hasChildNodes() && cells.every((cell, number) => cell.code == codes[number])) {
    const after = redrawn.size ? `${redrawn.size} ${redrawn.size > 1 ? "results below now follow" : "result below now follows"} it` : "its names are ready for the cells below";
    pressed.output.append(make("p", { className: "live-quiet live-news" }, `This shows nothing itself, but ${after}.`));
  }
  for (const cell of cells) cell.box?.style.removeProperty("min-height");
  if (document.activeElement == pressed.stopper) pressed.runner.focus();
  refresh();
  if (worker) next?.runner.click(); // the controls moved during the run
}

function hasResult({ box, output }) {
  if (box.matches(".live-ran")) return output.querySelector(":scope > :not(.live-quiet)");
  return box.querySelector(".cell_output, :scope > :not(.cell, .live-output, .live-board, .live-mark)");
}

function staleWords(cell) {
  if (cell == form?.cell) return job ? `${job.running ? "Working" : STARTING}…` : "Out of date. Press Run, below the controls.";
  if (cell.kind == "answer") return "Out of date: this is from before your last edit. Press Check.";
  return `Out of date: this is from ${cell.box.matches(".live-ran") ? "an earlier version of the code" : "the book's code"}, and does not follow your edit.`;
}

// Every result is either from the code that the page shows now, or marked.
function refresh() {
  for (const cell of cells.filter((cell) => cell.runner)) {
    cell.runner.ariaDisabled = Boolean(job);
    cell.stopper.hidden = job?.pressed != cell;
    cell.resetter.hidden = cell.code == cell.source;
  }
  for (const cell of cells.filter((cell) => cell.mark)) {
    const stale = Boolean(hasResult(cell)) && cell.basis.some(([number, code]) => cells[number]?.code != code);
    cell.box.classList.toggle("live-stale", stale);
    cell.mark.hidden = !stale;
    cell.mark.textContent = stale ? staleWords(cell) : "";
  }
  footnote.hidden = !cells.some((cell) => ["lesson", "parameters"].includes(cell.kind) && !cell.form && cell.code != cell.source);
}

// What the page said of the last run, such as "Done", holds only until the next edit or run.
function forgetLastRun() {
  for (const cell of cells) if (cell != job?.pressed) cell.status?.replaceChildren();
  for (const news of document.querySelectorAll(".live-news")) news.remove();
}

function change(cell, code) {
  cell.code = code;
  stored((storage) => (code == cell.source ? storage.removeItem(cell.key) : storage.setItem(cell.key, code)));
  forgetLastRun();
  refresh();
}

async function edit(cell) {
  const { editor } = await import("./editor.js").catch((error) => {
    cell.status.textContent = `The editor could not be loaded: ${error.message}.`;
    return new Promise(() => {});
  });
  if (!cell.editor) {
    const label = { answer: "Your answer, in Python", parameters: "The parameters" }[cell.kind] ?? "Python code";
    cell.editor = editor(cell.code, label, (code) => change(cell, code), () => run(cell));
    cell.input.replaceChildren(make("div", { className: "highlight" }, cell.editor.dom));
    cell.input.onclick = null;
  }
  return cell.editor;
}

function addButtons(cell, ...more) {
  const button = (words, onclick) => make("button", { type: "button", onclick }, words);
  cell.runner = button(cell.kind == "answer" ? "Check" : "Run", () => run(cell, cell.form?.cell));
  cell.runner.className = "live-run";
  cell.stopper = button("Stop", () => stop("Stopped"));
  cell.resetter = button("Reset", async () => {
    if (cell.form) cell.form.reset();
    else (await edit(cell)).dispatch({ changes: { from: 0, to: cell.editor.state.doc.length, insert: cell.source } });
    change(cell, cell.source);
    cell.runner.focus();
    if (cell.kind == "answer" && !job) {
      cell.output.replaceChildren();
      stored((storage) => storage.removeItem(`${cell.key} checked`));
      refresh();
    } else if (worker) cell.runner.click();
  });
  cell.status = make("span", { role: "status" });
  cell.clock = make("span", { ariaHidden: true });
  const buttons = [cell.runner, ...more.map((made) => button(...made)), cell.stopper, cell.resetter];
  return make("div", { className: "live-buttons" }, ...buttons, cell.status, cell.clock);
}

function makeEditable(cell) {
  const open = async (event) => {
    const editor = await edit(cell);
    const clicked = event.detail && editor.posAtCoords(event);
    editor.dispatch({ selection: { anchor: clicked || editor.state.doc.length } });
    editor.focus();
  };
  cell.input = cell.box.querySelector(".cell_input");
  cell.input.onclick = (event) => event.target.closest("button") || String(getSelection()) || open(event);
  cell.input.after(addButtons(cell, ["Edit", () => open({})]));
  if (cell.code != cell.source) edit(cell);
}

// The playground's controls stand for its cell of parameters: each writes one line of it.
function connect(form, cell) {
  const controls = [...form.querySelectorAll("[name]")];
  const line = (control) => new RegExp(`^${control.name} = ("[^"]*"|\\S+)`, "m");
  const display = () => {
    for (const control of controls) {
      control.closest("label").querySelector("b")?.replaceChildren(control.value);
      const solvers = control.dataset.solvers?.split(" ");
      control.disabled = Boolean(solvers && !solvers.includes(form.elements.solver.value));
    }
  };
  const write = (code, control) => code.replace(line(control), `${control.name} = ${control.type == "range" ? control.value : `"${control.value.replace(/[^\w ]/g, " ")}"`}`);
  for (const control of controls) control.value = cell.code.match(line(control))[1].replaceAll('"', "");
  form.cell = cells[document.querySelector(".live-cell").dataset.cell];
  form.oninput = (event) => {
    if (event?.target.name == "base" && form.elements.picked) form.elements.picked.value = "";
    change(cell, controls.reduce(write, cell.code));
    display();
  };
  form.onreset = () => setTimeout(display);
  form.onkeydown = (event) => event.stopPropagation();
  form.onsubmit = (event) => event.preventDefault();
  form.onchange = (event) => {
    if (event && !event.target.name) return; // the job of a click is no parameter
    form.oninput(event);
    if (job) job.next = cell;
    else cell.runner.click();
  };
  if (form.elements.picked) form.cell.box.append(board(form));
  cell.form = form;
  cell.box = form;
  cell.output = form.cell.output;
  form.querySelector("fieldset").disabled = false;
  form.append(addButtons(cell));
  form.after(notice); // so that the picture and its controls are in sight together
  display();
}

// A button over each node of the playground's grid. The keyboard has the controls for the same jobs.
function board(form) {
  const { base, picked, solver, click } = form.elements;
  const press = (node) => {
    const relays = new Set(solver.value == "hand" ? picked.value.match(/\d+/g) : []);
    if (click.value == "base") (base.value = node), relays.clear();
    else (solver.value = "hand"), relays.delete(`${node}`) || relays.add(node);
    picked.value = [...relays].join(" ");
    form.onchange();
  };
  const nodes = Array.from({ length: 100 }, (_, i) => 10 * (9 - Math.floor(i / 10)) + (i % 10));
  const buttons = nodes.map((node) => make("button", { type: "button", tabIndex: -1, title: `Node ${node}`, onclick: () => press(node) }));
  return make("div", { className: "live-board", ariaHidden: true }, ...buttons);
}

const seen = {};
const sources = cells.map((cell) => cell.source);
for (const [number, cell] of cells.entries()) {
  seen[cell.source] = (seen[cell.source] ?? 0) + 1;
  cell.key = `mprlib ${location.pathname} ${seen[cell.source]} ${cell.source}`;
  cell.code = stored((storage) => storage.getItem(cell.key)) ?? cell.source;
  cell.number = number;
  cell.uses ??= [...cells.keys()].filter((above) => above == number || (above < number && cells[above].kind != "answer"));
  cell.basis = basis(cell.uses, sources);
  // What a feedback cell says goes under its answer. Its own box is in the solution's fold.
  cell.box = cell.kind == "feedback" ? null : document.querySelector(`.live-cell[data-cell="${number}"]`);
  if (!cell.box) continue;
  cell.box.id = `live-${number}`;
  cell.output = make("div", { className: "live-output", ariaLive: "polite" });
  cell.mark = make("p", { className: "live-mark", hidden: true });
  cell.box.prepend(cell.mark);
  cell.box.append(cell.output);
  if (cell.kind == "hidden") continue;
  makeEditable(cell);
  cell.runner.parentElement.after(cell.mark);
  const verdict = stored((storage) => JSON.parse(storage.getItem(`${cell.key} checked`)));
  if (verdict) {
    clear(cell);
    for (const message of verdict.said) show(cell, ...message);
    cell.basis = verdict.basis;
  }
}

const footnote = make("p", { className: "live-footnote", hidden: true }, "You have edited this page. Its fixed text still describes the book's version.");
document.querySelector("article").append(footnote);
const parameters = cells.find((cell) => cell.kind == "parameters" && cell.source);
const form = document.querySelector("form.live-controls");
const study = cells.every((cell) => cell.kind == "answer" || cell.kind == "feedback");
const help = [
  study ? "Click an answer box to edit it, and press *Check*. To rerun the study itself, use JupyterLab." :
  form ? "Move a control or click the grid, and Python starts in your browser. The picture then follows the controls." :
  "A cell with a *Run* or *Check* button runs in your browser, and you can edit it. The figures, tables and computed sentences below it then follow your code. Until they do, they are marked, as is what cannot run here.",
  "Your edits and checked answers are kept in this browser.",
];
const keys = make("p", { id: "live-keys" }, "In a cell, Shift+Enter runs it and Tab indents. To leave it, press Esc and then Tab.");
notice.replaceChildren(make("details", { open: "first" in notice.dataset }, make("summary", {}, study ? "You can check answers here" : "This page is live"), make("p", {}, ...prose(help.join(" "))), keys));
notice.classList.add("live-on");
for (const built of document.querySelectorAll(".live-built")) built.prepend(make("p", { className: "live-quiet on-screen" }, "This part needs JupyterLab. It stays as the book built it, and does not follow your edits."));
if (form) connect(form, parameters);
else if (parameters) {
  const input = make("div", { className: "cell_input" }, make("div", { className: "highlight" }, make("pre", {}, parameters.source)));
  parameters.output = make("div", { className: "live-output", ariaLive: "polite" });
  parameters.box = make("div", { className: "live-cell", id: "live-parameters" }, make("div", { className: "cell" }, input), parameters.output);
  notice.append(make("details", { open: parameters.code != parameters.source }, make("summary", {}, "Change the parameters"), parameters.box));
  makeEditable(parameters);
}
refresh();
