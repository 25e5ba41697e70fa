// The request, as a task's questions, a form or JSON, and the faults that the service finds in it.

import { curl, json, Problem } from "./api.js";
import { carrier } from "./carry.js";
import { button, byId, copy, fill, h } from "./dom.js";
import { elementAt, focusAt, members } from "./form.js";
import { Questions } from "./questions.js";
import { byKind, inWords, isObject, named, pointerInWords, pruned } from "./schema.js";
import { drawSketch } from "./sketch.js";

const [form, fields, text, faults, sketch] = ["editor", "fields", "json", "faults", "sketch"].map(byId);
const MODES = ["questions", "form", "json"];
let request = {};
let mode = "form";
let asKind = carrier();
/** Those of the task at hand, if there is one. */
let questions = null;
/** The request that they last made. */
let answered = null;
let onSubmitted;

/** Lists of plain values stay on one line. */
function formatted(value, indent = "") {
  const isFlat = Array.isArray(value) && value.every((each) => typeof each !== "object");
  if (isFlat) return `[${value.map((each) => JSON.stringify(each ?? null)).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  const inner = `${indent}  `;
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const lines = Object.entries(value)
    .filter(([, each]) => each !== undefined)
    .map(([name, each]) => inner + (open === "{" ? `${JSON.stringify(name)}: ` : "") + formatted(each, inner));
  return lines.length ? `${open}\n${lines.join(",\n")}\n${indent}${close}` : open + close;
}

/** `focus` is a pointer, or in the questions an id. */
function redraw(focus) {
  const place = { pointer: "", value: request, set: (given) => (request = given), redraw };
  const { scrollTop } = fields;
  if (mode === "questions") fill(fields, questions.elements(redraw));
  else fill(fields, members(named("Request"), place, asKind), pointerList());
  for (const input of fields.querySelectorAll('input[id$="/pointer"]')) input.setAttribute("list", "pointers");
  fields.scrollTop = scrollTop;
  fill(faults);
  if (focus != null && mode === "questions") byId(focus)?.focus();
  else if (focus != null) focusAt(fields, focus);
  follow();
}

/** Brings the request and its sketch up to date with what has been typed, and where. */
function follow() {
  const holder = document.activeElement.closest("[data-pointer], [data-question]")?.dataset;
  let pointer = holder?.pointer ?? "";
  if (mode === "questions") {
    request = questions.request();
    answered = JSON.stringify(request);
    const [first] = questions.asked().find((each) => each.name === holder?.question)?.fields ?? [];
    if (first) pointer = (request.base ? "/base" : "") + first;
  }
  drawSketch(sketch, request, pointer, goTo);
}

/** The numbers of a study's base, to choose from. */
function pointerList() {
  const within = (node, pointer) => {
    if (typeof node === "number") return [pointer];
    const isSmall = isObject(node) || (Array.isArray(node) && node.length <= 10);
    return isSmall ? Object.entries(node).flatMap(([name, each]) => within(each, `${pointer}/${name}`)) : [];
  };
  return h("datalist", { id: "pointers" }, within(request.base, "").map((value) => h("option", { value })));
}

function showAs(wanted) {
  if (wanted === mode || (mode === "json" && !readJson())) return;
  const losesEdits = wanted === "questions" && JSON.stringify(request) !== answered;
  if (losesEdits && !confirm("The questions make the request anew, without your changes in the full form. Go back to them?")) return;
  setMode(wanted);
}

function setMode(wanted) {
  mode = wanted;
  text.value = formatted(request);
  [fields.hidden, text.hidden] = [mode === "json", mode !== "json"];
  for (const each of MODES) byId(`as-${each}`).setAttribute("aria-pressed", each === mode);
  byId("as-questions").hidden = !questions;
  byId("to-form").hidden = mode !== "questions";
  byId("curl").hidden = byId("examples").hidden = mode === "questions";
  redraw();
  fields.scrollTop = 0;
}

/** Takes up a task, with its answers so far if it is the one at hand. Without one, it shows the full form. */
export function ask(task) {
  if (!task) return mode === "questions" && setMode("form");
  if (questions?.task === task) return JSON.stringify(request) === answered && showAs("questions");
  [questions, asKind] = [new Questions(task), carrier()];
  setMode("questions");
}

function readJson() {
  try {
    const given = JSON.parse(text.value);
    if (!isObject(given)) throw new Error("a request is an object, in braces");
    request = given;
    redraw();
    return true;
  } catch (error) {
    showFaults(new Problem({ detail: `The form cannot show this: ${error.message}` }));
    return false;
  }
}

export function edit(given) {
  [request, questions, asKind] = [structuredClone(given), null, carrier()];
  setMode(mode === "json" ? "json" : "form");
}

/** For a request that came back from the service with its defaults filled in. */
export const editStored = (given) => edit(pruned(named("Request"), given));

export const focusEditor = () => (text.hidden ? focusAt(fields, "") : text.focus());

function clearFaults(within = form) {
  for (const each of within.querySelectorAll(".error.fault")) each.remove();
  for (const each of within.querySelectorAll("[aria-invalid]")) each.removeAttribute("aria-invalid");
}

const questionElement = (question) => question && fields.querySelector(`[data-question="${question.name}"]`);

/** An error has a `pointer`, or else the `question` that it is about. */
export function showFaults({ errors }) {
  clearFaults();
  const lines = errors.map(({ pointer, detail, question = mode === "questions" && questions.about(pointer) }) => {
    const element = mode === "questions" ? questionElement(question) : elementAt(fields, pointer);
    const said = mode === "json" ? detail : inWords(detail);
    const control = element?.querySelector(":scope > .control > *");
    control?.setAttribute("aria-invalid", true);
    element?.querySelector(":scope > :is(.control, legend)")?.after(h("p.error.fault", { id: control?.id && `${control.id}:error` }, said));
    const place = question ? question.title : pointer && (mode === "json" ? pointer : pointerInWords(pointer));
    return button([place && h("b", `${place}: `), said], () => (pointer || question) && goTo(pointer, question), "error.fault");
  });
  fill(faults, lines);
  const [{ pointer, question }] = errors;
  if (mode === "questions" ? question || questions.about(pointer) : pointer) goTo(pointer, question);
}

/** A field that no question sets is shown in the full form. */
function goTo(pointer, question = mode === "questions" && questions.about(pointer)) {
  if (mode === "questions" && !question) {
    const lines = [...faults.children];
    setMode("form");
    fill(faults, lines);
  }
  if (mode !== "json") {
    if (mode === "questions") byId(`ask-${question.name}`).focus();
    else focusAt(fields, pointer);
    (mode === "questions" ? questionElement(question) : elementAt(fields, pointer))?.querySelector(".fault")?.scrollIntoView({ block: "center" });
    return;
  }
  let [start, end] = [0, 0];
  for (const name of pointer.split("/").slice(1)) {
    const found = text.value.indexOf(`"${name}"`, end);
    if (found >= 0) [start, end] = [found, found + name.length + 2];
  }
  text.setSelectionRange(start, end);
  text.focus();
}

// JSON goes as it was typed, so that the service's messages apply to it.
const body = () => (text.hidden ? formatted(request) : text.value);

export async function run() {
  if (form.ariaBusy === "true") return;
  const unanswered = mode === "questions" ? questions.faults() : [];
  if (unanswered.length) return showFaults({ errors: unanswered });
  form.ariaBusy = "true";
  clearFaults();
  try {
    onSubmitted(await json("/v1/jobs", { method: "POST", body: body(), headers: { "Content-Type": "application/json" } }));
  } catch (error) {
    showFaults(error);
  } finally {
    form.ariaBusy = "false";
  }
}

export function startEditor(examples, submitted) {
  onSubmitted = submitted;
  const menu = byId("examples");
  const option = (each) => h("option", { value: examples.indexOf(each) }, each.name);
  menu.append(...byKind(examples).map((kind) => h("optgroup", { label: kind.label }, kind.examples.map(option))));
  menu.onchange = () => menu.value && edit(examples[menu.value].request);
  form.onsubmit = (event) => {
    event.preventDefault();
    run();
  };
  fields.oninput = ({ target }) => {
    clearFaults(target.closest(".field") ?? target);
    menu.value = "";
    follow();
  };
  fields.addEventListener("focusin", follow);
  // A click on the sketch's key must land before a change of focus draws it again.
  sketch.onmousedown = (event) => event.preventDefault();
  for (const each of MODES) byId(`as-${each}`).onclick = () => showAs(each);
  byId("to-form").onclick = () => showAs("form");
  byId("curl").onclick = () => copy("The request as a curl command", curl(body().trim()));
  addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && !document.querySelector("dialog, body.home")) {
      event.preventDefault();
      run();
    }
  });
  edit(examples[0].request);
}
