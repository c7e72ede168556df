#include "runtime/walks/walker.h"

enum { SHORTEST_TIMED_WALK = 16, MOST_TIMED_WALK_DOUBLINGS = 14, STEPS_PER_IDLE_WAIT = 8 };

struct Walker {
    WalkQueries queries;
    Tally tally;
    Abstraction abstraction;
    TimedRun run;
    StepChooser chooser;
    WalkGoal *goals;
    uint64_t walks;
    size_t steps_left;
    bool waits_idly; // a delay alone may lead into a deadlock
};

Walker *walker_new(const Network *network, WalkQueries queries, Monitor *monitor, uint64_t seed) {
    Walker *walker = BLOCK_OF(Walker, 1);
    walker->queries = queries;
    abstraction_build(&walker->abstraction, network, &(AbstractionSpec){.extra_m = true});
    timed_run_init(&walker->run, &walker->abstraction, monitor, &walker->tally);
    walker->chooser.run = &walker->run;
    stream_start(&walker->chooser.stream, 0, seed);
    walker->goals = BLOCK_OF(WalkGoal, queries.count);
    for (size_t i = 0; i < queries.count; i++)
        walk_goal_init(&walker->goals[i], queries.queries[i], &walker->run);
    return walker;
}

void walker_free(Walker *walker) {
    if (!walker)
        return;
    for (size_t i = 0; i < walker->queries.count; i++)
        walk_goal_free(&walker->goals[i]);
    free(walker->goals);
    step_chooser_free(&walker->chooser);
    timed_run_free(&walker->run);
    abstraction_free(&walker->abstraction);
    free(walker);
}

// Shows the state to each goal, and ends the walk if none has a use for more.
static void walker_inspect(Walker *walker, bool (*inspect)(WalkGoal *goal)) {
    const WalkQueries *queries = &walker->queries;
    bool is_of_use = false;
    for (size_t i = 0; i < queries->count; i++) {
        WalkGoal *goal = &walker->goals[i];
        if (!queries->is_open(queries->data, i))
            continue;
        if (inspect(goal))
            queries->found(queries->data, i, goal->path, walker->chooser.bias.frozen != NULL);
        is_of_use |= !goal->is_over;
    }
    if (!is_of_use)
        walker->steps_left = 0;
}

// Returns an open goal at random, or NULL.
static const WalkGoal *walker_draw_goal(Walker *walker) {
    const WalkQueries *queries = &walker->queries;
    size_t first = stream_bits(&walker->chooser.stream) % queries->count;
    for (size_t i = first; i < first + queries->count; i++)
        if (queries->is_open(queries->data, i % queries->count))
            return &walker->goals[i % queries->count];
    return NULL;
}

// Returns false if no walk can be of use.
static bool walker_begin(Walker *walker) {
    StepChooser *chooser = &walker->chooser;
    const WalkGoal *goal = walker_draw_goal(walker);
    if (!goal || !timed_run_restart(&walker->run))
        return false;
    int doublings = __builtin_ctzll(++walker->walks | 1U << MOST_TIMED_WALK_DOUBLINGS);
    walker->steps_left = (size_t)SHORTEST_TIMED_WALK << doublings;
    chooser->bias = step_chooser_draw_bias(chooser);
    if (stream_below(&chooser->stream, 2))
        chooser->bias.frozen = goal->frozen;
    walker->waits_idly =
        (goal->query->reads_deadlock || goal->query->kind > COMPILED_INVARIANTLY) &&
        stream_below(&chooser->stream, 2);
    walker_inspect(walker, walk_goal_arrive);
    return true;
}

static void walker_step(Walker *walker) {
    StepChooser *chooser = &walker->chooser;
    walker->steps_left--;
    if (walker->waits_idly && stream_below(&chooser->stream, STEPS_PER_IDLE_WAIT) == 0)
        step_chooser_wait(chooser);
    if (!step_chooser_step(chooser)) {
        walker->steps_left = 0;
        walker_inspect(walker, walk_goal_get_stuck);
    } else if (timed_run_is_full(&walker->run)) {
        walker->steps_left = 0;
    } else {
        walker_inspect(walker, walk_goal_arrive);
    }
}

int64_t walker_walk(Walker *walker, int64_t work) {
    Tally *tally = &walker->tally;
    int64_t start = tally_work_done(tally);
    while (monitor_allows(walker->run.generator.monitor, tally, 0) &&
           tally_work_done(tally) - start < work) {
        if (walker->steps_left > 0)
            walker_step(walker);
        else if (!walker_begin(walker))
            break;
    }
    return tally_work_done(tally) - start;
}
