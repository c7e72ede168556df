// What `dtac coverage` found: a list of it, and shading for the diagrams.
/** @import {Automaton, Coverage, CoveragePart} from "./types.js" */
import { byId, fill, html } from "./dom.js";
import { lineLink } from "./links.js";

/**
 * One shape can stand for several parts, as an edge with branches does. It is shaded only if none
 * of them is covered.
 * @param {Coverage | undefined} coverage @param {Automaton} automaton
 * @returns {[string, string][]}
 */
export function coverageMarks(coverage, automaton) {
  const parts = coverage?.parts.filter((part) => part.automaton === automaton.name) ?? [];
  /** @type {Map<string, string>} */
  const marks = new Map();
  for (const wanted of ["uncovered", "undecided", "covered"])
    for (const { ids } of parts.filter(({ status }) => status === wanted))
      for (const id of ids) marks.set(id, wanted);
  return [...marks].filter(([, status]) => status !== "covered");
}

/** @param {CoveragePart} part */
function findingItem(part) {
  return html("li", { class: part.status }, part.text ?? "", " ", lineLink(part));
}

/** @param {Coverage} coverage */
export function showCoverage({ totals, obstacle, parts }) {
  const uncovered = parts.filter(({ status }) => status === "uncovered");
  const undecided = parts.filter(({ status }) => status === "undecided");
  /** @param {boolean} shown @param {string} kind @param {string} text */
  const chip = (shown, kind, text) => shown && html("span", { class: `chip ${kind}` }, text);
  fill(byId("summary"), [
    chip(uncovered.length > 0, "failed", `${uncovered.length} not covered`),
    chip(undecided.length > 0, "unknown", `${undecided.length} undecided`),
    chip(obstacle !== undefined, "unknown", "Not finished"),
    chip(!obstacle && uncovered.length + undecided.length === 0, "passed", "All covered"),
  ]);
  const listed = [...uncovered, ...undecided];
  fill(byId("coverage"), [
    html("div", { class: "bar" }, html("h2", {}, "Coverage"), html("span", {}, totals)),
    obstacle && html("p", { class: "notice" }, obstacle),
    listed.length > 0 && html("ul", { tabindex: 0 }, ...listed.map(findingItem)),
  ]);
  byId("coverage").hidden = false;
}
