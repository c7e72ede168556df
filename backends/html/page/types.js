// The data in the page, as the C files of backends/html/ write it. Only `tsc` reads this file.

/**
 * Something that the user wrote. Its `id` is its class in the automaton's diagram.
 * @typedef {{id: string, name: string, file?: string, line?: number}} Part
 * @typedef {{guard?: string, channel?: string, sends?: boolean}} Clauses
 * @typedef {Part & {invariant?: string, urgency?: string}} ModelLocation
 * @typedef {Part & Clauses & {number: number, from?: string, to?: string, text: string,
 *   added?: boolean}} ModelEdge `added` if the initial configuration lacks it.
 * @typedef {Part & Clauses} ModelRule
 * @typedef {Omit<Part, "id"> & {uses: string[]}} ModelFunction It uses variables and functions.
 * @typedef {Omit<Part, "id"> & {locations: ModelLocation[], edges: ModelEdge[], rules: ModelRule[],
 *   functions?: ModelFunction[], places?: (Part & {marked: boolean})[]}} Automaton
 *   Only a net has places.
 * @typedef {{name: string, automaton: string, constants: Record<string, number>,
 *   references: Record<string, string>}} ModelProcess
 * @typedef {Omit<Part, "id"> & {formula?: string, comment?: string}} ModelQuery
 * @typedef {{files: {path: string, text: string}[], automata: Automaton[],
 *   processes: ModelProcess[], constants: Record<string, number>, queries: ModelQuery[],
 *   functions?: ModelFunction[]}} ModelData
 * @typedef {{svg?: string, problem?: string}} DiagramData
 */

/**
 * A result, as `dtac check --json` prints it.
 * @typedef {{process: string, from: string, to: string, line: number, file?: string,
 *   select?: string, event?: string, sync?: string, cancel?: string, start?: string, rule?: string,
 *   match?: string, why?: string}} TraceEdge
 * @typedef {{delay: string, edges: TraceEdge[], changes?: Record<string, string>}} TraceStep
 * @typedef {{steps: TraceStep[], loop: number | null, premise?: number | null,
 *   start?: Record<string, string>, end?: string, clocks?: Record<string, string>,
 *   final?: {variables: Record<string, string>}, blocked?: TraceEdge[],
 *   time_stops?: {process: string, why: string, file?: string, line: number}[],
 *   entry?: {step: number, process: string, cfg: number}}} Trace
 * @typedef {{name: string, formula?: string, result: string, ok: boolean, reason?: string,
 *   file?: string, line?: number, notes?: string[], runs?: number, trace?: Trace,
 *   stats: {stored: number, explored: number, seconds: number, method?: string}}} Result
 */

/**
 * What the page shows of a result besides. `states` has the start, and then what each step changes,
 * as far as the trace could be replayed; see states.c.
 * @typedef {{process: string, number: number, from: string, to: string,
 *   present: boolean}} EdgeChange
 * @typedef {{variables: Record<string, string>, set: Record<string, string | null>,
 *   off?: Record<string, string | null>, edges?: EdgeChange[]}} StateChange
 * @typedef {{cfg: number, has: string[], answer: string, reason?: string}} ConfigurationResult
 * @typedef {{answer: string, expected?: number | string, plot?: string, edgeNumbers?: number[][],
 *   blockedNumbers?: number[], states?: StateChange[], hidden?: string[],
 *   configurations?: ConfigurationResult[]}} Shown
 * @typedef {{result: Result, shown: Shown}} Query
 */

/**
 * What `dtac coverage` found. Only a part that is not covered has a text and a place.
 * @typedef {{status: "covered" | "uncovered" | "undecided", automaton?: string, ids: string[],
 *   text?: string, file?: string, line?: number}} CoveragePart
 * @typedef {{totals: string, obstacle?: string, parts: CoveragePart[]}} Coverage
 * @typedef {{model: ModelData | null, diagrams: DiagramData[], queries: Query[] | null,
 *   coverage?: Coverage}} PageData
 */

export {};
