#include "runtime/search/lasso_overrun.h"

#include "runtime/search/lasso_nonzeno.h"

#include <assert.h>

typedef struct OverrunSearch {
    LassoSearch *lasso;
    DbmConstraint at_limit, past_limit; // on the spare clock
    LIST(StateNode *) waiting;
    const StateNode *late; // the node whose overrun is being examined
    PassedList continued;  // of `lasso->continuation`
} OverrunSearch;

static void overrun_meet(void *data, StateNode *node, bool is_new, NodeOrigin origin) {
    (void)origin;
    OverrunSearch *search = data;
    if (!is_new)
        return;
    node->mark = LASSO_FINISHED;
    passed_add_to_antichain(search->lasso->handle, node, search->lasso->met_zone);
    LIST_ADD(search->waiting, node);
}

// If the loaded node has an overrun, this leaves its valuations past the limit in `here->work`.
static bool overrun_is_possible(OverrunSearch *search) {
    RestrictedDelay *here = &search->lasso->here;
    SuccessorGenerator *generator = &here->generator;
    const int32_t *positions = generator->source_clocks.positions;
    DbmConstraint at_limit = constraint_placed(search->at_limit, positions);
    if (!zone_allows(&generator->source, at_limit))
        return false;
    predicate_enter(&here->evaluator);
    predicate_future(&here->evaluator);
    generator->kernels->copy(&here->work, &generator->source);
    return zone_constrain(&here->work, at_limit) &&
           successor_wait(generator, &here->evaluator.delay_condition, true, &here->work,
                          positions) &&
           zone_constrain(&here->work, constraint_placed(search->past_limit, positions));
}

static bool overrun_note(void *data) {
    OverrunSearch *search = data;
    LassoSearch *lasso = search->lasso;
    if (!lasso_note(lasso, PATH_REACHES, search->late))
        return false;
    LIST_ADD(lasso->path.record.constraints, search->at_limit);
    lasso->path.past_limit = search->past_limit;
    lasso_review_path(lasso);
    return lasso->path.seen;
}

static void overrun_examine(OverrunSearch *search, const StateNode *node) {
    LassoSearch *lasso = search->lasso;
    search->late = node;
    if (!lasso->continuation) {
        overrun_note(search);
        return;
    }
    successor_stand(&lasso->here.generator, &lasso->here.work, 0);
    lasso->continuation->root.premise_node = lasso->root.premise_node;
    lasso_search_from(lasso->continuation, &lasso->here.generator);
}

static void overrun_run(void *data) {
    OverrunSearch *search = data;
    LassoSearch *lasso = search->lasso;
    for (size_t next = 0;
         next < search->waiting.count && successor_may_go_on(&lasso->here.generator); next++) {
        const StateNode *node = search->waiting.items[next];
        if (!lasso_load(lasso, node))
            continue;
        lasso->tally.explored++;
        if (overrun_is_possible(search)) {
            overrun_examine(search, node);
            if (!lasso_load(lasso, node)) // writing a path has loaded others
                continue;
        }
        lasso_expand_all(lasso, node);
    }
    search->waiting.count = 0;
}

static void overrun_free(void *data) {
    OverrunSearch *search = data;
    if (search->lasso->continuation) {
        lasso_free(search->lasso->continuation);
        passed_free(&search->continued);
    }
    free(search->waiting.items);
    free(search);
}

void lasso_overrun_attach(LassoSearch *lasso, int64_t limit, const Abstraction *continued) {
    assert(!lasso->meets && limit >= 0);
    const Network *network = lasso->here.generator.network;
    OverrunSearch *search = BLOCK_OF(OverrunSearch, 1);
    search->lasso = lasso;
    search->at_limit = (DbmConstraint){0, network->spare_clock, bound_make(-limit, false)};
    search->past_limit = (DbmConstraint){0, network->spare_clock, bound_make(-limit, true)};
    lasso->spare = SPARE_CLOCK_MEASURES;
    lasso->meets = overrun_meet;
    lasso->runs = overrun_run;
    lasso->frees = overrun_free;
    lasso->data = search;
    if (!continued)
        return;
    passed_init(&search->continued, network->key_words, continued->by_simulation, 1,
                lasso->handle->passed->monitor);
    lasso->continuation = lasso_new(continued, &(CompiledQuery){.kind = COMPILED_POSSIBLY_ALWAYS},
                                    false, &search->continued, 0);
    lasso_nonzeno_attach(lasso->continuation);
    lasso->continuation->confirms = overrun_note;
    lasso->continuation->confirmer = search;
}
