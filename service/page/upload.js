// Files that stand for a part of the request, read by the service's import routes. Each is looked at before it is used.

import { json } from "./api.js";
import { loadPlotly, releaseCharts } from "./chart.js";
import { field } from "./controls.js";
import { button, dialog, errorText, fill, h, prose, warningList } from "./dom.js";
import { legend } from "./legend.js";
import { isObject, queryOf, resolved, spec, variantOf, variants } from "./schema.js";
import { layout, traces } from "./traces.js";

const COLORS = ["#1f5fbf", "#0f9488", "#8250c8", "#e2600c", "#8f3d14", "#d9578a"];
const MOST_COLUMNS = 24;

/** What was read, by the value that came of it, so that it outlasts a redraw. */
const uploads = new WeakMap();

/** Each import route. The `key` of its answer holds a part of a request, with this `schema`. */
function routes() {
  return Object.keys(spec.paths).filter((each) => each.startsWith("/v1/imports/")).map((path) => {
    const part = path.split("/").pop();
    const answer = resolved(spec.paths[path].post.responses[200].content["application/json"].schema);
    const answers = variants(answer) ?? [answer];
    const key = Object.keys(answers[0].properties).find((each) => each.startsWith(part));
    return { path, part, key, schema: resolved(answers[0].properties[key]), summaries: answers.map((each) => resolved(each.properties.summary)) };
  });
}

/** For a part of the form, if some route gives such a part. */
export function uploader(schema, place) {
  const fits = ({ $ref, required }) => (each) => $ref === each.$ref || (required && String(required) === String(each.required));
  const route = routes().find((each) => (variants(schema) ?? [schema]).some(fits(each.schema)));
  return route ? picker(route, place) : null;
}

/** For a task's question, which names its route. */
export function uploadField(part, place, id, caption) {
  const element = picker(routes().find((each) => each.part === part), place);
  element.open ||= part !== "feed";
  element.querySelector("input").id = id;
  const remove = () => {
    place.set(undefined);
    place.redraw();
  };
  element.querySelector(".actions")?.append(button("Remove", remove, "quiet"));
  return h("div.field.long", h("div.control", element), !place.value && caption);
}

function picker(route, place) {
  const last = uploads.get(place.value);
  const use = (upload) => {
    uploads.set(upload.answer[route.key], upload);
    place.set(upload.answer[route.key], upload.answer.summary);
    place.redraw(place.pointer);
  };
  const choose = ({ target }) => {
    const [file] = target.files;
    // Otherwise the same file, once mended, could not be chosen again.
    target.value = "";
    if (file) review(route, file, {}, use);
  };
  return h(
    "details.upload",
    { open: Boolean(last) },
    h("summary", `Upload a ${route.part} file`),
    h("p.caption", prose(spec.paths[route.path].post.description)),
    h("input", { type: "file", "aria-label": `The ${route.part} file`, onchange: choose }),
    last && [
      h("div.actions", h("span", { role: "status" }, `Using ${last.file.name}`), button("Review", () => review(route, last.file, { ...last.query }, use), "quiet")),
      warningList(last.answer.warnings),
    ],
  );
}

/** Shows what was read and what was assumed, with the options that change it. The request waits for `Use`. */
function review(route, file, query, use) {
  const shown = h("div.reading");
  let [upload, pending] = [null, null];
  const accept = () => {
    box.close();
    use(upload);
  };
  const confirm = button(`Use this ${route.part}`, accept, "primary");
  const show = (...content) => {
    releaseCharts(shown);
    fill(shown, ...content);
  };
  const read = async () => {
    pending?.abort();
    const { signal } = (pending = new AbortController());
    const sent = { ...query };
    confirm.disabled = true;
    show(h("p.caption", { role: "status" }, `Reading ${file.name}…`));
    try {
      const answer = await json(route.path, { method: "POST", query: sent, body: file, signal });
      if (signal.aborted) return;
      upload = { file, query: sent, answer };
      show(report(upload, variantOf(route.summaries, answer.summary)));
      confirm.disabled = false;
    } catch (error) {
      if (!signal.aborted) show(errorText(error));
    }
  };
  const options = Object.entries(queryOf(route.path, "post")).map(([name, each]) =>
    field(each, query[name], (given) => (query[name] = given), `upload/${name}`, { caption: h("p.caption", prose(each.description)) }),
  );
  const side = h("div.options", h("div", { onchange: read }, h("h3", "Options"), options));
  const box = dialog(file.name, [h("div.review", shown, side), h("footer.actions", confirm, button("Cancel", () => box.close()))], "wide");
  box.addEventListener("close", () => {
    pending?.abort();
    releaseCharts(shown);
  });
  read();
}

function report({ file, answer }, summary) {
  const text = (value) => {
    if (typeof value === "boolean") return value ? "yes" : "no";
    if (isObject(value) || Array.isArray(value)) {
      const all = Object.values(value).map(text);
      if (all.every((each) => each === "–")) return "–";
      return all.length > 6 ? `${all[0]} … ${all.at(-1)} (${all.length})` : all.join(" / ");
    }
    return typeof value === "number" ? String(Number(value.toPrecision(5))) : String(value ?? "–");
  };
  const rows = Object.entries(summary.properties)
    .filter(([name]) => !["columns", "outliers"].includes(name) && text(answer.summary[name]) !== "–")
    .map(([name, each]) => h("tr", h("th", each.title), h("td", `${text(answer.summary[name])} ${each["x-unit"] ?? ""}`)));
  return [
    h("p.caption", { role: "status" }, `Read ${file.name} as ${answer.format}.`, !answer.warnings.length && " Nothing was assumed."),
    warningList(answer.warnings),
    answer.surface_map ? heights(answer.surface_map) : preview(answer.preview),
    h("h3", "Columns"),
    columns(answer.summary.columns),
    h("h3", "Summary"),
    h("table", { "aria-label": "Summary" }, h("tbody", rows)),
  ];
}

function columns(all) {
  const row = ({ column, heading, read_as, unit, basis }) =>
    h(`tr.${basis}`, h("th", { scope: "row" }, column), [heading, read_as, unit ?? "", basis].map((each) => h("td", each)));
  const head = h("thead", h("tr", ["No.", "Heading", "Read as", "Unit", "Basis"].map((each) => h("th", { scope: "col" }, each))));
  return [
    h("table.columns", { "aria-label": "Columns" }, head, h("tbody", all.slice(0, MOST_COLUMNS).map(row))),
    all.length > MOST_COLUMNS && h("p.caption", `And ${all.length - MOST_COLUMNS} more.`),
  ];
}

function preview({ x_label, y_label, to_scale, curves }) {
  const labels = [...new Set(curves.map((each) => each.label))];
  const style = { mark: "line", width: 1.8, dash: "solid", opacity: 1, role: "data" };
  const series = curves.map((each) => ({ ...style, ...each, color: COLORS[labels.indexOf(each.label) % COLORS.length] }));
  return figure({ x: { label: x_label }, y: { label: y_label }, to_scale, series, bands: [] }, traces);
}

/** Each point of a survey, coloured by its departure. */
function heights({ x_m, y_m, dz_mm }) {
  const marker = { color: dz_mm, cmid: 0, colorscale: "RdBu", size: 7, colorbar: { title: { text: "mm" }, thickness: 12, outlinewidth: 0 } };
  const points = { type: "scatter", mode: "markers", x: y_m, y: x_m, marker, hovertemplate: "%{marker.color:.3f} mm<extra></extra>" };
  return figure({ x: { label: "y (m)" }, y: { label: "x (m)" }, to_scale: true, series: [], bands: [] }, () => [points]);
}

function figure(plot, tracesOf) {
  const chart = h("div.chart", { role: "img", "aria-label": `${plot.y.label} against ${plot.x.label}` });
  const hidden = new Set();
  const draw = () => chart.isConnected && window.Plotly.react(chart, tracesOf([plot], hidden), chart.layout ?? layout(plot), { displayModeBar: false, responsive: true, showTips: false });
  // The chart is in the document by the time that the library answers.
  loadPlotly().then(draw, (error) => fill(chart, errorText(error)));
  return h("figure", { "data-plot": "preview" }, legend(plot.series, hidden, draw), chart);
}
