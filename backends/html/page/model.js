// The model, with its parts by name.
/** @import {Automaton, ModelEdge, PageData} from "./types.js" */

export class Model {
  /** @param {PageData} page */
  constructor(page) {
    const data = page.model ?? {
      files: [],
      automata: [],
      processes: [],
      constants: {},
      queries: [],
    };
    this.files = data.files;
    this.coverage = page.coverage;
    this.functions = page.model?.functions ?? [];
    this.constants = new Map(Object.entries(data.constants));
    this.automata = new Map(data.automata.map((automaton) => [automaton.name, automaton]));
    this.processes = new Map(data.processes.map((process) => [process.name, process]));
    this.queries = new Map(data.queries.map((query) => [query.name, query]));
    this.diagrams = new Map(data.automata.map((automaton, i) => [automaton, page.diagrams[i]]));
  }

  /**
   * A net's own trace names the net as a process.
   * @param {string} process
   */
  automatonOf(process) {
    return this.automata.get(this.processes.get(process)?.automaton ?? process);
  }
}

/**
 * Finds the edge that a trace means. A rule with variables adds several edges with one number, and
 * an edge with branches is listed with the first of its targets.
 * @param {Automaton | undefined} automaton @param {number} number
 * @param {{from: string, to: string}} ends
 * @returns {ModelEdge | undefined}
 */
export function findEdge(automaton, number, { from, to }) {
  const numbered = automaton?.edges.filter((edge) => edge.number === number) ?? [];
  const leaving = numbered.filter((edge) => edge.from === from);
  return leaving.find((edge) => edge.to === to) ?? leaving[0] ?? numbered[0];
}

/** @param {ModelEdge} edge */
export function edgeName(edge) {
  return edge.name ?? `${edge.from} → ${edge.to}`;
}
