#include "tests/differential/trial.h"

#include <stdio.h>
#include <string.h>

enum { FEWEST_DISCRETE_STATES = 4 };

Oracle *random_trial(Random *random, unsigned wanted, UnfoldMode unfold, const char **text) {
    for (;;) {
        Arena arena = {0};
        const char *drawn = random_model(&arena, random, random_features(random, wanted));
        Oracle *oracle = oracle_new(drawn, unfold, TRIAL_MOST_STATES);
        *text = arena_string(&oracle->context.arena, drawn, strlen(drawn));
        arena_free(&arena);
        if (!oracle->model) {
            (void)fprintf(stderr, "%s%s", *text, buffer_text(&oracle->context.messages));
            fail_msg("a generated model was refused");
        } else if (!oracle->regions->fault.unsupported &&
                   region_graph_count_discrete(oracle->regions) >= FEWEST_DISCRETE_STATES) {
            return oracle;
        }
        oracle_free(oracle);
    }
}
