// A job's data sheet, alone or against a second job's. Each side is `{job, sheet}`.

import { chartCard } from "./chart.js";
import { button, h, warningList } from "./dom.js";

const LONGEST_FIGURE = 48;

export function sheetView(a, b, frequencyMenu) {
  const names = [...new Set([...a.sheet.sections, ...(b?.sheet.sections ?? [])])];
  const sections = names.map((name) => {
    const groups = [plotCards(name, a, b), tableCards(name, a, b)].filter((cards) => cards.length);
    const hints = name === "Pattern" ? a.sheet.hints.map((each) => h("p.caption", each)) : [];
    return h("section", { "aria-label": name, tabindex: -1 }, h("h2", name), groups.map((cards) => h("div.cards", cards)), hints);
  });
  const jump = (section) => () => {
    section.focus({ preventScroll: true });
    section.scrollIntoView();
  };
  const theirs = (b?.sheet.warnings ?? []).map((each) => ({ ...each, message: `B: ${each.message}` }));
  return [
    headlines(a.sheet, b?.sheet),
    warnings([...a.sheet.warnings, ...theirs]),
    h("nav.sections", { "aria-label": "Sections" }, names.map((name, index) => button(name, jump(sections[index]), "quiet")), frequencyMenu),
    sections,
  ];
}

/** A long list is folded, so that the plots stay in sight. */
function warnings(notices) {
  if (notices.length <= 2) return warningList(notices);
  const codes = [...new Set(notices.map((each) => each.code))].join(", ").replaceAll("_", " ");
  return h("details.warnings", h("summary", `${notices.length} warnings: ${codes}`), warningList(notices));
}

function headlines(sheet, other) {
  const tile = ({ label, text, unit, tone, basis }) => {
    const theirs = other?.headlines.find((each) => each.label === label);
    return h(
      `div.${tone ?? ""}`,
      h("dt", label),
      h("dd", text, " ", h("small", unit)),
      basis && h("dd.basis", basis),
      theirs && h("dd.other", `B: ${theirs.text} `, h("small", difference(text, theirs.text) ?? theirs.unit)),
    );
  };
  return h("dl.headlines", sheet.headlines.map(tile));
}

function difference(text, otherText) {
  const change = Number(otherText) - Number(text);
  const decimals = Math.max(...[text, otherText].map((each) => each.split(".")[1]?.length ?? 0));
  return Number.isNaN(change) ? null : `(${change < 0 ? "−" : "+"}${Math.abs(change).toFixed(decimals)})`;
}

/** Pairs of like things from two lists, with undefined where one has no partner. */
function paired(ours, theirs, keyOf) {
  const left = [...theirs];
  const partner = (item) => {
    const index = left.findIndex((each) => keyOf(each) === keyOf(item));
    return index < 0 ? undefined : left.splice(index, 1)[0];
  };
  return [...ours.map((each) => [each, partner(each)]), ...left.map((each) => [undefined, each])];
}

function plotCards(section, a, b) {
  const sources = (side) => (side?.sheet.plots ?? []).filter((plot) => plot.section === section).map((plot) => ({ job: side.job, plot }));
  return paired(sources(a), sources(b), ({ plot }) => [plot.title, plot.x.label, plot.y.label].join()).flatMap(([ours, theirs]) => {
    if (ours && theirs && !ours.plot.contours) return chartCard([ours, theirs]);
    return [ours && chartCard([ours], b ? "A: " : ""), theirs && chartCard([theirs], "B: ")].filter(Boolean);
  });
}

function tableCards(section, a, b) {
  const tables = (side) => (side?.sheet.tables ?? []).filter((table) => table.section === section);
  return paired(tables(a), tables(b), (table) => table.title).flatMap(([ours, theirs]) => {
    if (ours?.labeled && theirs) return tableCard(merged(ours, theirs), "", ours.columns.length);
    return [ours && tableCard(ours, b ? "A: " : ""), theirs && tableCard(theirs, "B: ")].filter(Boolean);
  });
}

function merged(ours, theirs) {
  const headings = (table, side) => table.columns.slice(1).map((each) => (each ? `${side}: ${each}` : side));
  const values = (row, table) => row?.cells.slice(1) ?? table.columns.slice(1).map(() => "–");
  const rows = paired(ours.rows, theirs.rows, (row) => row.cells[0]).map(([left, right]) => ({
    cells: [(left ?? right).cells[0], ...values(left, ours), ...values(right, theirs)],
  }));
  const caption = ours.caption === theirs.caption ? ours.caption : `A: ${ours.caption} B: ${theirs.caption}`;
  return { ...ours, columns: ["", ...headings(ours, "A"), ...headings(theirs, "B")], rows, caption };
}

function tableCard({ title, columns, rows, caption }, prefix, firstOfOther = Infinity) {
  const isProse = (index) => columns.length > 2 && rows.some((row) => row.cells[index].length > LONGEST_FIGURE);
  const cell = (tag, scope) => (text, index) => h(`${index ? tag : "th"}.${index >= firstOfOther ? "other" : ""}.${isProse(index) ? "prose" : ""}`, { scope: scope(index) }, text);
  const head = columns.some(Boolean) && h("thead", h("tr", columns.map(cell("th", () => "col"))));
  const body = rows.map((row) => h(`tr.${row.tone ?? ""}`, row.cells.map(cell("td", (index) => (index ? null : "row")))));
  return h(
    `div.card.${columns.length > 3 ? "wide" : ""}`,
    h("h3", prefix + title),
    h("div.scroll", h("table", { "aria-label": prefix + title }, head, h("tbody", body))),
    h("p.caption", caption),
  );
}
