// One job: its progress, and then its sheet or why it has none.

import { download, json, key, send } from "./api.js";
import { releaseCharts } from "./chart.js";
import { button, copy, errorText, fill, h, select } from "./dom.js";
import { openDownloads } from "./downloads.js";
import { editStored, focusEditor, showFaults } from "./editor.js";
import { openJobs } from "./jobs.js";
import { go, here, pathOf, timeOf, titleOf } from "./place.js";
import { inWords, pointerInWords } from "./schema.js";
import { sheetView } from "./sheet.js";

const POLL_S = 0.4;
const RETRY_MS = 2000;
const isActive = (job) => ["queued", "running"].includes(job.status);

export function show(main, ...content) {
  releaseCharts(main);
  fill(main, h("div", content));
}

/** `isOurs` says that the editor holds this job's request, so its faults can be shown there. */
export async function showJob(main, place, isOurs, signal) {
  let job = await json(pathOf(place.job), { signal });
  document.title = `${titleOf(job)} · Dishforge`;
  if (isActive(job)) job = await watch(main, job, signal);
  if (job.status !== "succeeded") {
    const reasons = job.error?.errors.length ? job.error.errors : [{ detail: job.error?.detail ?? "The job was cancelled." }];
    const lines = reasons.map(({ pointer, detail }) => h("p", pointer && h("b", `${pointerInWords(pointer)}: `), inWords(detail)));
    show(main, head(job), h("div.card.state", { role: "alert" }, lines));
    if (isOurs && job.error?.errors.length) showFaults(job.error);
    return;
  }
  if (main.querySelector("[data-job]")?.dataset.job !== job.id) show(main, head(job), h("div.card.state", h("p", "Drawing…"), h("progress")));
  const sheetAt = (frequency_ghz) => json(`${job.links.self}/sheet`, { query: { frequency_ghz }, signal });
  const a = { job, sheet: await sheetAt(place.frequency_ghz) };
  if (!place.frequency_ghz && ![null, a.sheet.frequency_ghz].includes(a.sheet.failing_ghz)) a.sheet = await sheetAt(a.sheet.failing_ghz);
  const b = place.compare && (await compared(place.compare, a.sheet.frequency_ghz, signal));
  signal.throwIfAborted();
  const hadFocus = document.activeElement.id;
  show(main, head(job, a.sheet, b), b?.error && errorText(b.error), sheetView(a, b?.sheet && b, frequencyMenu(a.sheet)));
  document.getElementById(hadFocus)?.focus({ preventScroll: true });
}

/** At the frequency nearest to the first job's. */
async function compared(id, frequency, signal) {
  try {
    const job = await json(pathOf(id), { signal });
    const sheetAt = (frequency_ghz) => json(`${job.links.self}/sheet`, { query: { frequency_ghz }, signal });
    const first = await sheetAt();
    const [nearest] = first.frequencies_ghz.toSorted((x, y) => Math.abs(x - frequency) - Math.abs(y - frequency));
    return { job, sheet: !frequency || !nearest || nearest === first.frequency_ghz ? first : await sheetAt(nearest) };
  } catch (error) {
    return { error: new Error(`The job to compare with cannot be shown. ${error.message}`) };
  }
}

async function watch(main, job, signal) {
  const [stage, bar, fault] = [h("p", { role: "status" }), h("progress", { "aria-label": "Progress" }), h("div")];
  const cancel = () => send(job.links.cancel, { method: "POST" }).catch((error) => fill(fault, errorText(error)));
  show(main, head(job), h("div.card.state", stage, bar, button("Cancel", cancel), fault));
  while (isActive(job)) {
    stage.textContent = job.status === "queued" ? "Waiting for a worker…" : `${Math.round(100 * job.progress)}% · ${job.stage ?? "starting"}`;
    bar.value = job.progress;
    try {
      job = await json(job.links.self, { query: { wait: POLL_S }, signal });
      fill(fault);
    } catch (error) {
      // The job outlives a restart of the service.
      if (!(error.status >= 500)) throw error;
      fill(fault, errorText(new Error(`${error.message} Trying again…`)));
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
  return job;
}

function head(job, sheet, other) {
  const seconds = job.finished_at && job.started_at && (new Date(job.finished_at) - new Date(job.started_at)) / 1000;
  const fault = h("div");
  const failed = (error) => fill(fault, errorText(error));
  const edit = async () => {
    editStored(await json(job.links.request));
    if (job.error?.errors.length) showFaults(job.error);
    else focusEditor();
  };
  const actions = [
    button("Edit request", () => edit().catch(failed)),
    sheet?.sections.includes("Study") && job.links.geometry && button("Edit this antenna", () => editAntenna(job, sheet).catch(failed)),
    sheet?.over_bands && button("Edit this horn", () => editHorn(job, sheet).catch(failed)),
    sheet && button("Compare", () => openJobs("succeeded")),
    button("Copy link", () => copy("A link to this view", location.href)),
    sheet && button("Download", () => openDownloads(job, sheet)),
    sheet && reportLink(job, failed),
  ];
  const at = other?.sheet?.frequency_ghz ? ` at ${other.sheet.frequency_ghz} GHz` : "";
  return [
    h(
      "div.job-head",
      { "data-job": sheet && job.id },
      h(
        "div",
        h("p.eyebrow", `${job.kind.replaceAll("_", " ")} · `, h(`span.status.${job.status}`, isActive(job) ? "in progress" : job.status)),
        h("h1", other?.sheet && "A: ", titleOf(job)),
        h("p.caption", timeOf(job.created_at), sheet && ` · solved in ${Number(seconds.toPrecision(2))} s`),
        other?.sheet && h("p.versus", `B: ${titleOf(other.job)}${at} `, button("Stop comparing", () => go({ ...here(), compare: null }), "quiet")),
      ),
      h("div.actions", actions),
    ),
    fault,
  ];
}

/** What a search found, as a pattern request under the same masks. */
async function editAntenna(job, sheet) {
  const [request, { antenna }] = await Promise.all([json(job.links.request), json(job.links.result)]);
  const masks = request.requirements?.masks ?? request.base?.masks ?? request.masks;
  const model = request.base?.model ?? request.model;
  editStored({ kind: "pattern", name: job.name, antenna, frequencies_ghz: sheet.frequencies_ghz, masks, model });
  focusEditor();
}

/** A designed horn, as a feed request. */
async function editHorn(job, sheet) {
  const [{ requirements }, { feed }] = await Promise.all([json(job.links.request), json(job.links.result)]);
  const { cone_half_angle_deg } = requirements;
  editStored({ kind: "feed", name: job.name, feed, frequencies_ghz: sheet.frequencies_ghz, cone_half_angle_deg });
  focusEditor();
}

/** It opens in a tab. A tab could not send the key, so with one it is saved. */
function reportLink(job, failed) {
  const path = `${job.links.self}/report`;
  if (key()) return button("Report", () => download(path).catch(failed), "primary");
  return h("a.button.primary", { href: path, target: "_blank" }, "Report");
}

function frequencyMenu({ frequencies_ghz, frequency_ghz }) {
  const options = frequencies_ghz.map((each) => [String(each), `${each} GHz`]);
  const choose = (chosen) => go({ ...here(), frequency_ghz: chosen });
  return options.length > 1 && h("label", "Frequency ", select(options, String(frequency_ghz), choose, { id: "frequency" }));
}
