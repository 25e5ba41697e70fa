// Starts the page, and shows whatever the address names.

import { askForKey, json, key } from "./api.js";
import { loadPlotly } from "./chart.js";
import { button, byId, errorText, h } from "./dom.js";
import { ask, edit, editStored, run, startEditor } from "./editor.js";
import { examplesView, sketchView, tasksView } from "./home.js";
import { show, showJob } from "./job.js";
import { openJobs } from "./jobs.js";
import { go, here, linkTo, pathOf } from "./place.js";
import { loadSpec, spec } from "./schema.js";
import { TASKS } from "./tasks.js";

const [main, sketch] = ["main", "sketch"].map(byId);
let examples = [];
let showing, submitted;

function openExample(request) {
  // The form comes into sight first, so that a refusal can be read.
  history.pushState(null, "", linkTo({ view: "form" }));
  route();
  edit(request);
  run();
}

function failed(error) {
  if (error.name === "AbortError") return;
  show(main, h("div.card.state", errorText(error), button("Try again", () => location.reload())));
}

function route() {
  showing?.abort();
  showing = new AbortController();
  const place = here();
  document.title = "Dishforge";
  const task = TASKS.find((each) => each.name === place.task);
  const hasForm = Boolean(place.job || task || place.view === "form");
  document.body.classList.toggle("home", !hasForm);
  byId("sketch-drawer").append(sketch);
  if (place.job) return showJob(main, place, place.job === submitted, showing.signal).catch(failed);
  if (hasForm) ask(task);
  show(main, hasForm ? sketchView(sketch, task) : place.view === "examples" ? examplesView(examples, openExample) : tasksView(examples));
  main.scrollTo(0, 0);
}

function onSubmitted(job) {
  submitted = job.id;
  go({ job: job.id, compare: here().compare });
  main.scrollTo(0, 0);
  scrollTo(0, 0);
}

async function start() {
  byId("skip").onclick = () => main.focus();
  byId("open-jobs").onclick = () => openJobs();
  byId("change-key").onclick = async () => (await askForKey("Each key sees only its own jobs.")) && location.reload();
  byId("change-key").hidden = !key();
  await loadSpec();
  const needsKey = spec.paths["/v1/jobs"].post.security.every((way) => "key" in way);
  if (needsKey && !key() && !(await askForKey())) throw new Error("This service needs a key.");
  ({ examples } = await json("/v1/examples"));
  startEditor(examples, onSubmitted);
  addEventListener("hashchange", route);
  route();
  // A failure of either is reported where it matters: with the job, or with a plot.
  await Promise.allSettled([here().job && json(`${pathOf(here().job)}/request`).then(editStored), loadPlotly()]);
}

start().catch(failed);
