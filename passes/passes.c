#include "passes/passes.h"

#include "ir/print/print.h"
#include "ir/synchronizing_branches.h"
#include "ir/system.h"
#include "ir/verify.h"
#include "passes/clocks/clocks.h"
#include "passes/core.h"
#include "passes/deadlines/deadlines.h"
#include "passes/durations/durations.h"
#include "passes/lint/lint.h"
#include "passes/net/net.h"
#include "passes/plant/plant.h"
#include "passes/synthesize/synthesize.h"
#include "passes/unfold/freeze.h"
#include "passes/unfold/unfold.h"
#include "support/diag.h"

#include <assert.h>
#include <string.h>

typedef struct Pass {
    const char *name;
    PassFunction *run;
    Stage stage;
    unsigned lowers; // a set of Lowered
} Pass;

// The front end has checked each automaton; this finds what is wrong only in one process of it.
static void finish_reading(Model *model, const PassOptions *options) {
    (void)options;
    prune_empty_ranges(model);
    if (diag_failed(model->context))
        return;
    system_build(model);
    FOR_EACH (Query *, query, model->queries) {
        FOR_EACH (const Expr *, value, query->values)
            VEC_PUSH(model->arena, query->value_names, expr_text(model, value));
        if (!query->reason)
            query->reason = edge_parts_obstacle(model, query);
    }
}

// From here on a query can change the model: by its decimals, `cfg` and `running`.
static void unfold_for_asked_queries(Model *model, const PassOptions *options) {
    FOR_EACH (Query *, query, model->queries)
        if (options->is_asked && !options->is_asked(query))
            *query = (Query){.name = query->name,
                             .span = query->span,
                             .text = query->text,
                             .reason = "it is not asked"};
    FOR_EACH (Automaton *, automaton, model->automata)
        if (!automaton->synthesized_from) // which has numbered them, before it made copies
            automaton_number_edges(automaton);
    freeze_before_unfolding(model, options);
    if (diag_failed(model->context))
        return;
    pass_unfold(model, options);
    freeze_after_unfolding(model, options);
}

static const Pass passes[] = {
    {"parse", finish_reading, STAGE_SOURCE, 0},
    {"prune", pass_prune, STAGE_SOURCE, 0},
    {"synthesize", pass_synthesize, STAGE_AUTOMATA, LOWERED_MODES},
    {"lint", pass_lint, STAGE_AUTOMATA, 0},
    {"net", pass_net, STAGE_AUTOMATA, LOWERED_NETS},
    {"plant", pass_plant, STAGE_AUTOMATA, LOWERED_PLANTS},
    {"unfold", unfold_for_asked_queries, STAGE_DEADLINES, LOWERED_RULES},
    {"unchain", pass_unchain, STAGE_DEADLINES, 0},
    {"scale", pass_scale, STAGE_DEADLINES, 0},
    {"durations", pass_durations, STAGE_DEADLINES, LOWERED_DURATIONS},
    {"deadlines", pass_deadlines, STAGE_CORE, LOWERED_DEADLINES},
    {"split", pass_split, STAGE_CORE, 0},
    {"clocks", pass_clocks, STAGE_CORE, 0},
};

const char *pass_name(size_t position) {
    return position < COUNT_OF(passes) ? passes[position].name : NULL;
}

static bool run_from(Model *model, size_t first, const PassOptions *options) {
    unsigned lowered = 0;
    for (size_t i = 0; i < first; i++)
        lowered |= passes[i].lowers;
    for (size_t i = first; i < COUNT_OF(passes) && passes[i].stage <= options->stage; i++) {
        const Pass *pass = &passes[i];
        pass->run(model, options);
        if (diag_failed(model->context))
            return false;
        lowered |= pass->lowers;
        const char *problem = options->only_diagnoses ? NULL : verify_model(model, lowered);
        if (problem) {
            diag_refuse(model->context, (Span){0}, "internal error after the pass '%s': %s",
                        pass->name, problem);
            return false;
        }
        if (options->dump_after && strcmp(options->dump_after, pass->name) == 0)
            print_model(options->dump, model);
    }
    return true;
}

bool passes_run(Model *model, const PassOptions *options) {
    return run_from(model, 0, options);
}

bool passes_continue(Model *model, Stage reached, const PassOptions *options) {
    assert(reached <= options->stage);
    size_t first = 0;
    while (first < COUNT_OF(passes) && passes[first].stage <= reached)
        first++;
    return run_from(model, first, options);
}
