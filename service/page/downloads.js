// Every file that a job can give. The formats and their options come from the OpenAPI document.

import { download } from "./api.js";
import { control } from "./controls.js";
import { button, dialog, errorText, fill, h, select } from "./dom.js";
import { queryOf } from "./schema.js";

const PROGRAMS = { cut: "GRASP cut", grd: "GRASP grid", rsf: "GRASP rsf", sfc: "GRASP sfc", ffd: "HFSS ffd", envelope: "Envelope CSV" };

export function openDownloads(job, sheet) {
  const documents = h("div");
  const whole = (label, part, query) => saver(label, documents, () => download(`${job.links.self}/${part}`, query, `${part}.json`));
  const table = ["sweep", "tolerance"].includes(job.kind) && whole("Table CSV", "result", { format: "csv" });
  const passes = sheet.tables.some((each) => each.title === "Passes") && [whole("Passes CSV", "passes.csv"), whole("Tracks CSV", "result.csv")];
  dialog("Download", [
    job.links.workshop && workshopOf(job),
    ["pattern", "geometry"].filter((part) => job.links[part]).map((part) => exportsOf(job, sheet, part)),
    hasHorn(sheet) && hornOf(job, sheet),
    h("h3", "Documents"),
    h("div.actions", whole("Report", "report"), table, passes, whole("Result JSON", "result"), whole("Request JSON", "request")),
    documents,
  ]);
}

function workshopOf(job) {
  const status = h("div");
  const save = saver("Workshop files (zip)", status, () => download(job.links.workshop, {}, "workshop.zip"));
  return h("div", { role: "group", "aria-label": "Workshop" }, h("h3", "For the workshop"), h("div.actions", save), status);
}

const hasHorn = (sheet) => sheet.plots.some((each) => each.name === "horn");

function hornOf(job, sheet) {
  const query = { surface: "feed", unit: "mm" };
  const status = h("div");
  const units = queryOf("/v1/jobs/{id}/geometry", "get").unit.enum.map((each) => [each, each]);
  const metal = ([format, label]) => saver(label, status, () => download(`${job.links.self}/geometry`, { ...query, format }, `horn.${format}`));
  const match = sheet.frequency_ghz && saver("Touchstone", status, () => download(`${job.links.self}/result.s1p`, {}, "horn.s1p"));
  return h(
    "div",
    { role: "group", "aria-label": "Horn" },
    h("h3", "Horn"),
    h("div.actions", h("label", "Unit ", select(units, query.unit, (value) => (query.unit = value)))),
    h("div.actions", Object.entries({ dxf: "Drawing DXF", csv: "Corners CSV", stl: "Solid STL" }).map(metal), match),
    status,
  );
}

function saver(label, status, save) {
  return button(label, async () => {
    fill(status, h("p.caption", { role: "status" }, "Writing…"));
    try {
      const { name, warning } = await save();
      fill(status, h("p.caption", { role: "status" }, `Saved ${name}.`), warning && h("ul.warnings", h("li", warning)));
    } catch (error) {
      fill(status, errorText(error));
    }
  });
}

function exportsOf(job, sheet, part) {
  const { format, frequency_ghz, ...options } = queryOf(`/v1/jobs/{id}/${part}`, "get");
  const query = { frequency_ghz: frequency_ghz && sheet.frequency_ghz };
  const status = h("div");
  const menus = Object.entries(options).map(([name, schema]) => {
    const { element } = control(schema, undefined, (value) => (query[name] = value), `${part}-${name}`);
    if (element.matches("input")) Object.assign(element, { inputMode: "decimal", placeholder: "auto" });
    else if (!schema.default) element.options[0].textContent = "default";
    return h("label", { title: schema.description }, schema.title, schema["x-unit"] && ` (${schema["x-unit"]})`, " ", element);
  });
  if (frequency_ghz) {
    const frequencies = sheet.frequencies_ghz.map((each) => [String(each), `${each} GHz`]);
    menus.unshift(h("label", "Frequency ", select(frequencies, String(sheet.frequency_ghz), (value) => (query.frequency_ghz = value))));
  }
  const savers = format.enum.map((each) =>
    saver(PROGRAMS[each] ?? each.toUpperCase(), status, () => download(job.links[part], { ...query, format: each }, `${part}.${each}`)),
  );
  const title = part[0].toUpperCase() + part.slice(1);
  return h("div", { role: "group", "aria-label": title }, h("h3", title), h("div.actions", menus), h("div.actions", savers), status);
}
