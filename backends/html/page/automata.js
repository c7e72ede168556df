// The diagrams: one for each shown process of a run or, without a run, one for each automaton.
/** @import {Cursor, View} from "./cursor.js" */
/** @import {Model} from "./model.js" */
/** @import {Process, Run} from "./run.js" */
/** @import {Automaton, ModelRule} from "./types.js" */
import { coverageMarks } from "./coverage.js";
import { Diagram } from "./diagram.js";
import { button, byId, fill, html, reveal } from "./dom.js";
import { lineLink } from "./links.js";

const CARDS_DRAWN_AT_ONCE = 20; // more are drawn as they come into view

/**
 * @param {Run} run @param {Process} process @param {Automaton} automaton @param {number} position
 */
function marksAt(run, process, automaton, position) {
  const here = automaton.locations.find(({ name }) => name === process.location.at(position));
  const step = run.steps[position];
  /** @type {[string | undefined, string][]} */
  const marks = [[here?.id, "now"]];
  for (const { id, name } of automaton.places ?? [])
    if (run.valueAt(`${process.name}.${name}`, position) === "1") marks.push([id, "now"]);
  for (const edge of automaton.edges)
    if (run.lacks(process, edge, position)) marks.push([edge.id, "absent"]);
    else if (edge.added && position <= run.replayed) marks.push([edge.id, "gained"]);
  for (const { drawnIn, written, edge } of step.moves) {
    if (drawnIn === process) marks.push([written?.id, "taken"]);
    if (drawnIn === process && edge.rule) marks.push([here?.id, "rewired"]);
  }
  for (const change of step.rewired)
    if (change.process === process) marks.push([change.edge.id, change.present ? "fresh" : "lost"]);
  for (const { drawnIn, written } of position === run.length ? run.blocked : [])
    if (drawnIn === process) marks.push([written?.id, "blocked"]);
  return marks;
}

/** @param {ModelRule} rule */
function describeRule(rule) {
  const { name, guard, channel, sends } = rule;
  const clauses = [guard && ` when ${guard}`, channel && ` sync ${channel}${sends ? "!" : "?"}`];
  return html(
    "p",
    { class: "rule" },
    "rule ",
    lineLink(rule, name) ?? name,
    html("code", {}, ...clauses),
  );
}

class Card {
  /**
   * @param {Model} model
   * @param {Cursor} cursor
   * @param {Automaton} automaton
   * @param {Process} [process]
   */
  constructor(model, cursor, automaton, process) {
    this.cursor = cursor;
    this.automaton = automaton;
    this.process = process;
    this.shading = coverageMarks(model.coverage, automaton);
    this.diagram = new Diagram(automaton, model.diagrams.get(automaton));
    this.location = html("code", { class: "location" });
    const name = process?.name ?? automaton.name;
    const controls =
      process &&
      html(
        "span",
        { class: "buttons" },
        button("‹", `Previous step of ${name}`, () => cursor.move(-1, process.moves)),
        button("›", `Next step of ${name}`, () => cursor.move(1, process.moves)),
        button("×", `Hide ${name}`, () => {
          cursor.showOnly((other) => other !== process && cursor.shows(other));
          byId("automata").focus();
        }),
      );
    this.rules = new Map(automaton.rules.map((rule) => [rule, describeRule(rule)]));
    for (const [rule, line] of this.rules)
      for (const [id, mark] of this.shading) if (id === rule.id) line.classList.add(mark);
    this.element = html(
      "article",
      { class: "card", "data-name": name, "data-automaton": automaton.name },
      html(
        "div",
        { class: "bar" },
        html("h4", {}, lineLink(automaton, name) ?? name),
        this.location,
        controls,
      ),
      this.diagram.element,
      ...this.rules.values(),
    );
    // The heading has room for each location's name, so that a step never moves the cards.
    const longest = automaton.locations.reduce((most, one) => Math.max(most, one.name.length), 0);
    this.element.style.setProperty("--letters", String(Math.min(name.length + longest, 30)));
  }

  update() {
    const { run, position } = this.cursor;
    const { process, automaton } = this;
    if (!run || !process) {
      this.diagram.mark([
        ...automaton.edges.map((edge) => markIf(edge.added, edge.id, "gained")),
        ...(automaton.places ?? []).map((place) => markIf(place.marked, place.id, "now")),
        ...this.shading,
      ]);
      return;
    }
    this.location.textContent = this.location.title = process.location.at(position);
    const moves = run.steps[position].moves.filter(({ drawnIn }) => drawnIn === process);
    this.element.classList.toggle("moved", moves.length > 0);
    for (const [rule, line] of this.rules)
      line.classList.toggle(
        "taken",
        moves.some(({ written }) => written === rule),
      );
    this.diagram.mark(marksAt(run, process, automaton, position));
  }

  /**
   * Scrolls to the card or, if that is too large, to its marked parts.
   * @param {HTMLElement} pane
   */
  reveal(pane) {
    this.update();
    const box = this.element.getBoundingClientRect();
    if (box.height <= pane.clientHeight && box.width <= pane.clientWidth) reveal(pane, box);
    else
      for (const mark of ["taken", "now"])
        for (const part of this.diagram.find(mark).slice(0, 1))
          reveal(pane, part.getBoundingClientRect(), this.element.children[0].clientHeight);
  }
}

/**
 * @param {boolean | undefined} wanted
 * @param {string} id
 * @param {string} mark
 * @returns {[string | undefined, string]}
 */
function markIf(wanted, id, mark) {
  return [wanted ? id : undefined, mark];
}

/** @param {Model} model */
function missingDiagramNotes(model) {
  const lacking = [...model.diagrams].filter(([, diagram]) => diagram.problem);
  return [...new Set(lacking.map(([, diagram]) => diagram.problem))].map((problem) => {
    const names = lacking.filter(([, one]) => one.problem === problem).map(([{ name }]) => name);
    const subject = names.length === model.diagrams.size ? "" : ` of ${names.join(", ")}`;
    return html("p", { class: "notice" }, `This page has no diagram${subject}: ${problem}.`);
  });
}

/**
 * Shrinks the diagrams a little, if all of them are then in view.
 * @param {HTMLElement} pane
 */
function fitDiagrams(pane) {
  for (const scale of [1.15, 1, 0.9, 0.8, 0.72, 0.9]) {
    pane.style.setProperty("--fit", String(scale));
    if (pane.scrollHeight <= pane.clientHeight) return;
  }
}

/**
 * @param {Model} model
 * @param {Cursor} cursor
 * @returns {View & {showProcess: (name: string) => void}}
 */
export function automataView(model, cursor) {
  const pane = byId("automata");
  /** @type {Map<Element, Card>} */
  let cards = new Map();
  /**
   * @type {Set<Card>} Only these are kept up to date, so a step costs little with many processes.
   */
  const inView = new Set();
  const observer = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) {
        const card = cards.get(target);
        if (card && isIntersecting) inView.add(card);
        if (card && !isIntersecting) inView.delete(card);
      }
      for (const card of inView) card.update();
    },
    { root: pane, rootMargin: "300px" },
  );
  /** @param {string | undefined} name */
  const showProcess = (name) =>
    [...cards.values()].find(({ process }) => process && process.name === name)?.reveal(pane);
  let zoom = 1;
  const fit = () => zoom === 1 && fitDiagrams(pane);
  addEventListener("resize", fit);
  /** @param {number} factor */
  const zoomBy = (factor) => {
    zoom = Math.min(Math.max(zoom * factor, 0.2), 4);
    pane.style.setProperty("--zoom", String(zoom));
  };
  byId("diagram-in").onclick = () => zoomBy(1.25);
  byId("diagram-out").onclick = () => zoomBy(0.8);

  return {
    rebuild() {
      const made = cursor.run
        ? cursor.shown.flatMap((one) =>
            one.automaton ? [new Card(model, cursor, one.automaton, one)] : [],
          )
        : [...model.automata.values()].map((automaton) => new Card(model, cursor, automaton));
      observer.disconnect();
      inView.clear();
      cards = new Map(made.map((card) => [card.element, card]));
      fill(pane, [...missingDiagramNotes(model), ...cards.keys()]);
      for (const card of made) {
        observer.observe(card.element);
        if (card.diagram.picture && made.length > CARDS_DRAWN_AT_ONCE) continue;
        card.update();
        inView.add(card);
      }
      fit();
      byId("legend-rules").hidden = !made.some(({ automaton }) => automaton.rules.length > 0);
      byId("legend-blocked").hidden = !cursor.run?.blocked.length;
    },
    update() {
      for (const card of inView) card.update();
      const moves = cursor.run?.steps[cursor.position].moves;
      showProcess(moves?.find(({ drawnIn }) => cursor.shows(drawnIn))?.drawnIn.name);
    },
    showProcess,
  };
}
