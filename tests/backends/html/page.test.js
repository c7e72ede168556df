// The report as a reader uses it. Each model has only one run, or the test reads the run from
// `--json`, so what the page must show is known without it.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { EXAMPLES, Session } from "./browser.js";

/** @type {Session} */
let session;
before(async () => {
  session = await Session.start();
});
afterEach(() => assert.deepEqual(session.problems.splice(0), []));
after(() => session.end());

// Tap pours at 2, 4 and 6. Lamp blinks at 3, in between, and the tank spills at 6.5.
const TANK = `const int BRIM = 3;
int[0,9] level;
chan pour;
automaton Tap { clock x; initial location a invariant x <= 2;
  a -> a when x == 2 sync pour! do x = 0; }
automaton Lamp { clock y; initial location dark invariant y <= 3; location lit;
  dark -> lit when y == 3; }
automaton Tank {
  clock z;
  initial location filling;  location spilt;
  filling -> filling when level < BRIM sync pour? do level++;
  filling -> spilt when level == BRIM && z == 6.5;
}
system Tap, Lamp, Tank;
query bounded: A[] level <= BRIM;
query dry: A[] !Tank.spilt;
query drips: Pr[<=5](<> level == 2);
query rises: simulate[#<=3]{level};
`;

/** @param {string} text @param {string[]} options */
function check(text, ...options) {
  return session.open(["check", session.write("m.dta", text), ...options, "--report"]);
}

test("failures come first, and each statistical query has its plot", async () => {
  const output = await check(TANK);
  assert.doesNotMatch(output, /filling ->|left out/);
  assert.deepEqual(await session.names("#queries a"), ["dry", "bounded", "drips", "rises"]);
  assert.equal(await session.text("#heading .answer"), "violated");
  await session.press("]");
  assert.equal(await session.text("#heading h2"), "bounded");
  assert.equal(await session.page.isVisible("#player"), false);
  await session.press("]");
  assert.match(await session.text(".plot text"), /probability/);
  await session.page.click('#queries [data-name="rises"]');
  assert.match(await session.text(".plot text"), /level/);
});

test("every view follows the keys and the buttons", async () => {
  await check(TANK, "--only", "dry");
  assert.equal(await session.position(), 5);
  assert.equal(await session.marked("Tank", ".now"), "spilt");
  assert.equal(await session.text("#time"), "Time 6.5");
  assert.equal(await session.value("Lamp.y"), "6.5");

  await session.press("Home");
  assert.equal(await session.marked("Tank", ".now"), "filling");
  assert.equal(await session.value("level"), "0");
  assert.deepEqual(await session.texts(".card .taken"), []);

  await session.press("ArrowRight", "ArrowRight");
  assert.deepEqual(await session.names(".card.moved"), ["Lamp"]);
  assert.equal(await session.value("Tap.x"), "1");
  assert.deepEqual(await session.names("#values .changed"), []);

  await session.page.click("#forward");
  assert.match(await session.marked("Tank", ".taken"), /pour\?/);
  assert.deepEqual(await session.names("#values .changed"), ["level", "Tap.x"]);
  assert.equal(await session.value("level"), "2");
  assert.equal(await session.text("#sequence .current .number"), "3");
  assert.equal(await session.text("#timeline .cursor"), "step 3");

  await session.press("ArrowLeft", "ArrowLeft", "ArrowLeft", "ArrowLeft");
  assert.equal(await session.position(), 0);
  await session.press("Shift+ArrowRight");
  assert.equal(await session.position(), 5);
});

test("the timeline is to scale, and charts, links and the address jump", async () => {
  const { page } = session;
  await check(TANK, "--only", "dry");
  const dark = await page.locator('.lane[data-name="Lamp"] .stay').first().boundingBox();
  const filling = await page.locator('.lane[data-name="Tank"] .stay').first().boundingBox();
  assert.ok(dark && filling && Math.abs(dark.width / filling.width - 3 / 6.5) < 0.01);
  await page.mouse.click(dark.x + dark.width - 4, dark.y + 5);
  assert.equal(await session.position(), 2);
  await page.click('#sequence [data-step="4"] .number', { force: true });
  assert.equal(await session.position(), 4);
  await session.press("g", "1", "Enter", "ArrowRight");
  assert.equal(await session.position(), 2);

  await page.click("#timeline-panel .enlarge");
  assert.equal(await page.isVisible("#stage"), false);
  await page.click("#step .line-link");
  assert.equal(await page.isVisible("#source"), true);
  assert.match(await session.text("#source .target"), /^7 dark -> lit/);
  await session.press("End");
  assert.match(await session.text("#source .taken"), /^12 filling -> spilt/);
  await page.click('#values [data-name="level"] a');
  assert.equal(await session.position(), 4);
  await page.reload();
  assert.equal(await session.position(), 4);
});

test("a hidden process leaves every view, and its steps are passed over", async () => {
  await check(TANK, "--only", "dry");
  await session.page.click('[aria-label="Hide Lamp"]');
  for (const view of [".card", ".lane"])
    assert.deepEqual(await session.names(view), ["Tap", "Tank"]);
  assert.deepEqual(await session.texts("#sequence .number"), ["0", "1", "3", "4", "5"]);
  assert.equal(await session.value("Lamp.y"), "");
  await session.press("Home", "ArrowRight", "ArrowRight");
  assert.equal(await session.position(), 3);
  await session.press("p", "Tab", "Enter", "Escape");
  assert.deepEqual(await session.names(".card"), ["Tap", "Lamp", "Tank"]);
  await check(TANK, "--only", "dry", "--hide", "Ta*");
  assert.deepEqual(await session.names(".card"), ["Lamp"]);
});

test("a diagram has the edges of the current configuration", async () => {
  const model = `automaton P {
      initial location a; location b, c, d;
      a -> b on go;
      rule turn(p, q) at a { remove a -> p on go; add a -> q on go; }
    }
    system P;
    query: A[] !P.d;`;
  for (const unfold of ["--unfold=enumerate", "--unfold=bits"]) {
    await check(model, "--trace=shortest", unfold);
    const present = () =>
      session.page
        .locator('.card .edge[class*=" E"]:not(.absent)')
        .evaluateAll((edges) => edges.map((edge) => edge.classList[1].replace(/E\d+/, "")));
    await session.press("Home");
    assert.deepEqual(await present(), ["_0_1"]);
    await session.press("ArrowRight");
    assert.deepEqual(await present(), ["_0_3"]);
    assert.deepEqual(await session.texts("#step .chip"), ["P loses a → b", "P gains a → d"]);
  }
});

test("a lasso goes round, and a stopwatch stands", async () => {
  await check(`automaton P {
      clock x, work;
      initial location busy invariant x <= 2;
      location idle invariant x <= 3 && work' == 0;
      location a invariant x <= 1; location b invariant x <= 1; location done;
      busy -> idle when x == 2 do x = 0;
      idle -> a when x == 3 do x = 0;
      a -> b when x == 1 do x = 0;
      b -> a when x == 1 do x = 0;
    }
    system P;
    query: A[] !P.b;`);
  await session.press("ArrowLeft");
  assert.deepEqual([await session.text("#time"), await session.value("P.work")], ["Time 5", "2"]);

  const output = await check(
    `automaton P {
      initial urgent location s; urgent location a, b; location done;
      s -> a; a -> b; b -> a;
    }
    system P;
    query: A<> P.done;`,
    "--trace",
    "--json",
  );
  const { loop } = JSON.parse(output).queries[0].trace;
  await session.press("ArrowRight");
  assert.equal(await session.position(), loop + 1);
});

test("a deadlock's reasons lead to the steps that caused it", async () => {
  await check(`int[0,1] free = 1;
    bool is_free() { return free == 1; }
    chan left;
    automaton Client(chan &port) {
      clock x;
      initial committed location a; location b invariant x <= 4; location c;
      a -> b do free = 0;
      b -> c when is_free();
      b -> c sync port!;
    }
    automaton Server {
      initial urgent location open; location shut;
      open -> shut; open -> open when false sync left?;
    }
    C = Client(left);
    system C, Server;
    query: A[] !deadlock;`);
  const reasons = await session.text('#deadlock [data-name="C"]');
  assert.match(reasons, /invariant x <= 4/);
  assert.match(reasons, /is_free\(\) line 2.*free = 0, last changed in step 1/);
  assert.match(reasons, /Server is in shut since step 2, but receives only in open/);
  assert.equal((await session.texts('.card[data-name="C"] .blocked')).length, 2);
  await session.page.click('#deadlock li a:text("step 1")');
  assert.match(await session.marked("C", ".taken"), /free = 0/);
});

test("edges are marked where they share a loop, and where UPPAAL placed them", async () => {
  const model = session.write(
    "loops.dta",
    `int n;
    automaton P {
      initial location a;
      a -> a when n == 0 do n = 10; a -> a when n == 10 do n = 20; a -> a when n == 20 do n = 30;
    }
    system P;
    query: A[] n != 20;`,
  );
  await session.open(["build", model, "-o", "loops.xml", "-o"], { status: 0 });
  for (const file of [model, "loops.xml"]) {
    await session.open(["check", file, "--report"]);
    assert.equal(await session.marked("P", ".taken"), "n == 10 | n = 20");
  }
});

test("a net shows its marking", async () => {
  await check(`net N { module M { place p marked; place q; transition t: p -> q; } }
    query on N: AG !q;`);
  assert.equal(await session.marked("N", ".now"), "q");
  await session.press("Home");
  assert.equal(await session.marked("N", ".now"), "p");
});

test("markup in names, comments and formulas stays text", async () => {
  const markup = '</script><!--<img src=x onerror="alert(1)">&amp;@DATA@';
  const text = `// ${markup}
    int constructor;
    automaton __proto__ {
      initial location toString; location b;
      toString -> b when constructor<1 do constructor = 1;
    }
    system __proto__;
    // ${markup}
    query valueOf: A[] /* ${markup} */ !__proto__.b;`;
  const name = session.write('<b id="x">&lt;#@TITLE@.dta', text);
  await session.open(["check", name, "--report"]);
  assert.equal(await session.text("h1"), name);
  assert.equal(await session.text("#heading .comment"), markup);
  assert.equal(await session.value("constructor"), "1");
  assert.match(await session.marked("__proto__", ".taken"), /constructor < 1/);
  await session.page.click("#step .line-link");
  assert.deepEqual(await session.page.locator("#source code").allTextContents(), text.split("\n"));
  assert.equal(await session.page.locator("img, #x").count(), 0);
});

test("10,000 steps of 100 processes draw only what is in view", async () => {
  await check(`int[0,10000] n;
    automaton P(const int[0,99] id) {
      clock x;
      initial urgent location even; urgent location odd;
      even -> odd when n % 100 == id && n < 10000 do n++;
      odd -> even when n % 100 == id && n < 10000 do n++;
    }
    system P;
    query: A[] n < 10000;`);
  await session.press("g", "5", "1", "7", "2", "Enter");
  assert.equal(await session.value("n"), "5172");
  assert.equal(await session.marked("P(71)", ".now"), "even | urgent");
  assert.equal(await session.text("#sequence .current .box text"), "even");
  assert.equal(await session.text("#timeline .moved"), "P(71)");
  assert.ok((await session.page.locator("body *").count()) < 6000);
});

test("a narrow window does not scroll sideways, and the theme follows the system's", async () => {
  const { page } = session;
  await page.setViewportSize({ width: 380, height: 800 });
  await page.emulateMedia({ colorScheme: "dark" });
  await check(TANK, "--only", "dry");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 380);
  const scheme = () => page.evaluate(() => getComputedStyle(document.body).colorScheme);
  assert.equal(await scheme(), "dark");
  await page.click("#theme");
  assert.equal(await scheme(), "light");
  await page.setViewportSize({ width: 1440, height: 900 });
});

test("build gives the page without results, even without Graphviz", async () => {
  const words = ["build", join(EXAMPLES, "fail-over.dta"), "-o"];
  await session.open(words, { status: 0 });
  assert.deepEqual(await session.names(".card:has(.picture)"), ["Primary", "Backup", "Actuator"]);
  assert.equal(await session.text("#summary"), "");
  await session.open(words, { status: 0, env: { PATH: session.folder } });
  assert.match(await session.text("#automata .notice"), /no diagram: .*Graphviz/);
  assert.match(await session.text('.card[data-name="Backup"] .gained'), /drive|command!/);
  await session.page.click("#queries a");
  assert.match(await session.text("#source .target"), /query one_drives/);
});

test("coverage lists and shades what never happens", async () => {
  const model = session.write(
    "m.dta",
    `automaton P { clock x; initial location a invariant x <= 1; location b, c;
       a -> b when x == 1;
       late: a -> c when x > 1;
       rule mend at c { remove late; } }
     system P;
     query back: P.c --> P.a;`,
  );
  await session.open(["coverage", model, "--report"]);
  assert.equal(await session.text("#summary"), "4 not covered");
  assert.match(await session.text("#coverage li"), /location c of P .* query back holds only/);
  assert.equal(await session.marked("P", ".node.uncovered"), "c | rule mend");
  assert.match(await session.marked("P", ".edge.uncovered"), /x > 1/);
  assert.doesNotMatch(await session.marked("P", ".edge.uncovered"), /x == 1/);
  assert.match(await session.text(".rule.uncovered"), /mend/);
});
