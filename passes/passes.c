#include "passes/passes.h"

#include "ir/print.h"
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
#include "passes/unfold/unfold.h"
#include "support/diag.h"

#include <string.h>

typedef struct Pass {
    const char *name;
    PassFunction *run;
    Stage stage;
    unsigned lowers; // a set of Lowered
} Pass;

// The front end has checked each automaton; this finds what is wrong only in one process of it.
static void check_processes(Model *model, const PassOptions *options) {
    (void)options;
    system_build(model);
}

static const Pass passes[] = {
    {"parse", check_processes, STAGE_SOURCE, 0},
    {"prune", pass_prune, STAGE_SOURCE, 0},
    {"synthesize", pass_synthesize, STAGE_AUTOMATA, LOWERED_MODES},
    {"lint", pass_lint, STAGE_AUTOMATA, 0},
    {"net", pass_net, STAGE_AUTOMATA, LOWERED_NETS},
    {"plant", pass_plant, STAGE_AUTOMATA, LOWERED_PLANTS},
    {"unfold", pass_unfold, STAGE_DEADLINES, LOWERED_RULES},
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

bool passes_run(Model *model, const PassOptions *options) {
    unsigned lowered = 0;
    for (size_t i = 0; i < COUNT_OF(passes) && passes[i].stage <= options->stage; i++) {
        const Pass *pass = &passes[i];
        pass->run(model, options);
        if (diag_failed(model->context))
            return false;
        lowered |= pass->lowers;
        const char *problem = verify_model(model, lowered);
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
