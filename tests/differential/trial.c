#include "tests/differential/trial.h"

#include "support/diag.h"

#include <stdio.h>

enum { SMALL_MOST_STATES = 2500 };

static bool add_target(void *seen, const Step *step, const NetworkState *target) {
    (void)step;
    if (target)
        state_table_add(seen, target);
    return true;
}

// The region graph ends at the first fault, whereas a zone search goes past it. So the size of a
// model with a fault is measured here, with faulty steps left out.
static bool fits_past_its_fault(const Oracle *oracle) {
    RegionGraph *regions = oracle->regions;
    Stepper *stepper = &regions->stepper;
    stepper->skips_faulty_steps = true;
    StateTable seen;
    state_table_init(&seen, regions->system, &regions->space);
    state_table_add(&seen, region_graph_state(regions, 0));
    uint32_t node = 0;
    for (; node < seen.records.count && node < 3 * regions->budget.max_states; node++) {
        state_table_read(&seen, node, &regions->state);
        stepper->evaluator.fault = (Fault){0};
        stepper_each(stepper, &regions->state, add_target, &seen);
        if (!stepper_is_urgent(stepper, &regions->state) &&
            region_advance(&regions->space, regions->state.clocks) &&
            stepper_invariants_hold(stepper, &regions->state))
            state_table_add(&seen, &regions->state);
    }
    bool fits = node == seen.records.count;
    state_table_free(&seen);
    return fits;
}

typedef const char *ModelWriter(Arena *arena, Random *random, unsigned features);

static Oracle *draw_model(Random *random, ModelWriter *write, unsigned wanted,
                          uint32_t most_states) {
    uint32_t fewest_discrete = wanted & FEATURE_COUNTER ? 400 : 4;
    for (;;) {
        Arena arena = {0};
        const char *drawn = write(&arena, random, random_features(random, wanted));
        Oracle *oracle = oracle_explore(drawn, most_states);
        arena_free(&arena);
        if (!oracle->model) {
            (void)fprintf(stderr, "%s%s", oracle->text, diag_text(&oracle->context));
            fail_msg("a generated model was refused");
        } else if (!oracle->regions->fault.unsupported &&
                   region_graph_count_discrete(oracle->regions) >= fewest_discrete &&
                   (!oracle->regions->fault.raised || fits_past_its_fault(oracle))) {
            return oracle;
        }
        oracle_free(oracle);
    }
}

Oracle *random_trial(Random *random, unsigned wanted, const char **text) {
    Oracle *oracle = draw_model(random, random_model, wanted,
                                (wanted & FEATURE_COUNTER ? 3 : 1) * TRIAL_MOST_STATES);
    *text = oracle->text;
    return oracle_answer(oracle);
}

static bool find_copy(const Expr *expr, void *found) {
    *(bool *)found |= expr_copies_clock(expr) && !expr_equal(expr->operands[0], expr->operands[1]);
    return true;
}

Oracle *random_uppaal_trial(Random *random, unsigned wanted) {
    for (;;) {
        Oracle *oracle = draw_model(random, random_uppaal_model, wanted, TRIAL_MOST_STATES);
        bool copies = false;
        FOR_EACH (Step, step, oracle->regions->steps)
            FOR_EACH (const Expr *, update, step.moves->edge->updates)
                expr_visit(update, find_copy, &copies);
        if (copies)
            return oracle_answer(oracle);
        oracle_free(oracle);
    }
}

static unsigned reconfiguring_features(Random *random) {
    static const unsigned wanted[] = {
        FEATURE_RULES | FEATURE_ACTIONS | FEATURE_DEADLINES,
        FEATURE_RULES | FEATURE_SELECTS | FEATURE_BROADCAST | FEATURE_VARIABLES,
        FEATURE_RULES | FEATURE_ACTIONS,
        FEATURE_RULES | FEATURE_DEADLINES,
        FEATURE_ACTIONS | FEATURE_DEADLINES,
    };
    return wanted[random_between(random, 0, COUNT_OF(wanted) - 1)];
}

Oracle *random_reconfiguring_model(Random *random, unsigned wanted) {
    return draw_model(random, random_model, wanted | reconfiguring_features(random),
                      SMALL_MOST_STATES);
}

Oracle *random_model_beyond(Random *random, unsigned wanted, const ConstructTally *tally) {
    enum { CANDIDATES = 10, MOST_DRAWS = 1000 };
    Oracle *best = NULL;
    int most = 0;
    for (int draw = 0; draw < CANDIDATES || (most == 0 && draw < MOST_DRAWS); draw++) {
        Oracle *oracle = random_reconfiguring_model(random, wanted);
        int count = constructs_new(tally, oracle);
        Oracle *worse = count > most ? best : oracle;
        if (count > most) {
            best = oracle;
            most = count;
        }
        if (worse)
            oracle_free(worse);
    }
    if (!best)
        constructs_require_all(tally);
    return best;
}
