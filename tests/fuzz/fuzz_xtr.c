#include "tests/fuzz/fuzz_xtr.h"

#include "driver/jobs/replay.h"
#include "driver/jobs/xtr/read.h"
#include "driver/jobs/xtr/write.h"
#include "support/diag.h"
#include "tests/fuzz/finding.h"

// It has selects, a broadcast, a guard that is not convex, a stopwatch and a branch point.
static const char model[] =
    "int[0,9] n; broadcast chan go[2];\n"
    "process P() { clock x, w; state a { x <= 5 }, b { w' == 0 }, c; branchpoint fork; init a;\n"
    "  trans a -> b { select i : int[0,1]; guard x > 1; sync go[i]!; assign n = i; },\n"
    "        fork -> a { assign x = 0; probability 1; }, fork -> c { probability 2; },\n"
    "        b -> fork { guard x < 3 || x > 7; }; }\n"
    "process Q() { clock y; state s, t; urgent t; init s;\n"
    "  trans s -> t { guard y >= 2; sync go[1]?; assign y = 0; }, t -> s { assign n++; }; }\n"
    "system P, Q;\n";

static bool is_possible(const System *system, const StoredRun *run, Arena *arena) {
    SeededRun seeded;
    seeded_run_start(&seeded, system, 1);
    RunFitter fitter = run_fitter_new(&seeded);
    FittedRun fitted = run_fit(&fitter, &run->trace, arena);
    require(run->timing != FIT_POSSIBLE || fitted.verdict == FIT_POSSIBLE ||
                fitted.starts_elsewhere,
            "the delays that were found do not replay");
    run_limit_to_timed_steps(run, &fitted, arena);
    require(fitted.verdict == FIT_POSSIBLE || fitted.why, "a run fails without a reason");
    run_fitter_free(&fitter);
    seeded_run_free(&seeded);
    return fitted.verdict == FIT_POSSIBLE;
}

static void write_and_read_again(const Job *job, const System *system, const StoredRun *run) {
    Context *context = job->context;
    Buffer text = {0};
    require(job_write_xtr(job, &run->trace, &(Budget){0}, &text), "a possible run is not written");
    StoredRunList again =
        xtr_read(job, context, source_add(context, "b.xtr", text.data, text.length));
    require(again.count == 1 && is_possible(system, &again.items[0], &context->arena),
            "a written run does not read back");
    buffer_free(&text);
}

bool fuzz_xtr(const uint8_t *data, size_t size) {
    Context context = {.no_warnings = true};
    Buffer content = {0};
    buffer_puts(&content, model);
    Job job = {&context, .read = {.path = "m.xta", .content = &content}, .passes.optimize = true};
    const System *system = job_load_to_step(&job);
    require(system != NULL, "the model does not load");
    const Source *source = text_decode(&context, "a.xtr", (const char *)data, size);
    StoredRunList runs = source ? xtr_read(&job, &context, source) : (StoredRunList){0};
    require(!source || runs.count + context.errors == 1, "neither one run nor one error");
    require(!source || runs.count || context.last_diagnostic->span.begin >= source->base,
            "an error has no place");
    bool possible = runs.count && is_possible(system, &runs.items[0], &context.arena);
    if (possible)
        write_and_read_again(&job, system, &runs.items[0]);
    buffer_free(&content);
    context_free(&context);
    return possible;
}
