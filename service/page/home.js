// What stands beside the form when no job does: the tasks, the examples, or the sketch.

import { button, h, prose } from "./dom.js";
import { linkTo } from "./place.js";
import { byKind } from "./schema.js";
import { TASKS } from "./tasks.js";

const guide = (task, words) => h("a", { href: `/manual/${task.name}`, target: "_blank" }, words);

export function tasksView(examples) {
  const tile = (task) => h("a.task", { href: linkTo({ task: task.name }) }, h("img", { src: `/page/${task.name}.svg`, alt: "" }), h("h2", task.title), h("p", task.summary));
  return h(
    "div.welcome",
    h("h1", "What would you like to do?"),
    h("p", "Each task asks a few questions, and has an answer ready for every one."),
    h("div.tasks", TASKS.map(tile)),
    h(
      "p.further",
      "Or open one of ",
      h("a", { href: linkTo({ view: "examples" }) }, `${examples.length} worked examples`),
      ", go straight to ",
      h("a", { href: linkTo({ view: "form" }) }, "the full form"),
      ", or read ",
      h("a", { href: "/manual", target: "_blank" }, "the manual"),
      ".",
    ),
  );
}

/** Such as "10.7–14.5 GHz". */
function frequenciesOf(request) {
  const { frequencies_ghz, bands_ghz, antenna } = { ...request, ...request.base, ...request.requirements };
  const all = frequencies_ghz ?? bands_ghz?.flat() ?? [antenna.design_frequency_ghz];
  return `${[...new Set([Math.min(...all), Math.max(...all)])].join("–")} GHz`;
}

export function examplesView(examples, open) {
  const tile = ({ name, request }) => button([name, " ", h("small", frequenciesOf(request))], () => open(request));
  return h(
    "div.welcome.examples",
    h("h1", "Worked examples"),
    h("p", "Choose one to run it. Those that name an author are from the papers."),
    byKind(examples).map((kind) => [h("h2", kind.label), h("p.caption", prose(kind.description)), h("div.gallery", kind.examples.map(tile))]),
  );
}

/** Without a task, it goes with the full form. */
export function sketchView(sketch, task) {
  return h(
    "div.welcome",
    h("h1", task?.title ?? "The full form"),
    h("p", task ? [task.summary, " ", guide(task, "Read the guide"), "."] : "Every field of every kind of job. Choose a kind or an example, fill in the rest, and run it."),
    h("div.card.sketch-card", sketch),
  );
}
