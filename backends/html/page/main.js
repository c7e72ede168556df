// Starts the page, and keeps what it shows in its address.
/** @import {PageData, Query} from "./types.js" */
import { automataView } from "./automata.js";
import { showCoverage } from "./coverage.js";
import { Cursor } from "./cursor.js";
import { deadlockView } from "./deadlock.js";
import { byId } from "./dom.js";
import { restorePanels, setUpFrame } from "./frame.js";
import { bindKeys } from "./keys.js";
import { addressOf } from "./links.js";
import { Model } from "./model.js";
import { playerView } from "./player.js";
import { processesView } from "./processes.js";
import { failuresFirst, listQueries, showResult } from "./queries.js";
import { Run } from "./run.js";
import { sequenceView } from "./sequence.js";
import { SourceView } from "./source.js";
import { timelineView } from "./timeline.js";
import { valuesView } from "./values.js";

const ADDRESS_DELAY = 300; // in ms; browsers limit how often a page may change its address

function main() {
  /** @type {PageData} */
  const data = JSON.parse(byId("data").textContent ?? "");
  const model = new Model(data);
  const queries = failuresFirst(data.queries ?? []);
  const cursor = new Cursor();
  cursor.hidden = new Set(queries.flatMap(({ shown }) => shown.hidden ?? []));
  const automata = automataView(model, cursor);
  const source = new SourceView(model, cursor);
  /** @type {Query | undefined} */
  let current;
  let timer = 0;

  function writeAddress() {
    clearTimeout(timer);
    const step = cursor.run && cursor.position;
    const file = source.line ? source.path : undefined;
    history.replaceState(
      null,
      "",
      addressOf({ query: current?.result.name, step, file, line: source.line }),
    );
  }

  function writeAddressSoon() {
    clearTimeout(timer);
    timer = window.setTimeout(writeAddress, ADDRESS_DELAY);
  }

  /** @param {Query | undefined} query */
  function open(query) {
    current = query;
    restorePanels();
    const trace = query?.result.trace;
    byId("main").classList.toggle("has-run", trace !== undefined);
    showResult(model, query);
    cursor.open(query && trace && new Run(model, query, trace));
  }

  function readAddress() {
    const address = new URLSearchParams(location.hash.slice(1));
    const query = queries.find(({ result }) => result.name === address.get("query"));
    if (query && query !== current) open(query);
    if (address.has("step")) cursor.goTo(Number(address.get("step")));
    const isInStage = address.has("line") || address.has("process");
    if (isInStage && !byId("stage").offsetParent) restorePanels();
    if (address.has("line"))
      source.showLine(address.get("file") ?? undefined, Number(address.get("line")));
    else if (address.has("process") || (query && address.has("step"))) source.toggle(false);
    if (address.has("process")) automata.showProcess(address.get("process") ?? "");
    writeAddress();
  }

  setUpFrame();
  listQueries(model, data.queries && queries);
  if (data.coverage) showCoverage(data.coverage);
  cursor.views = [
    playerView(cursor),
    processesView(cursor),
    deadlockView(cursor),
    automata,
    source,
    valuesView(cursor),
    timelineView(cursor),
    sequenceView(cursor),
    { update: writeAddressSoon },
  ];
  bindKeys(cursor, {
    toggleSource: () => source.toggle(),
    turnQuery(count) {
      const next = current && queries[queries.indexOf(current) + count];
      if (next) open(next);
      byId("queries").querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
    },
  });
  open(queries[0]);
  readAddress();
  addEventListener("hashchange", readAddress);
  // A link is followed at once, and the entry that Back returns to is brought up to date first.
  addEventListener("click", (event) => {
    const href = event.target instanceof Element && event.target.closest("a")?.getAttribute("href");
    if (!href || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    writeAddress();
    history.pushState(null, "", href);
    readAddress();
  });
}

main();
