#include "runtime/successors/priorities.h"

#include "runtime/successors/fire.h"

#include <assert.h>

typedef struct RankedTransition {
    int64_t rank;
    size_t index;
} RankedTransition;

int64_t priorities_rank(const CompiledModel *model, int32_t channel, const EdgeMove *moves,
                        size_t count) {
    int64_t process_rank = 0;
    for (size_t i = 0; i < count; i++)
        process_rank = larger_of(process_rank, model->processes[moves[i].edge->process].priority);
    int64_t channel_rank =
        channel == NO_CHANNEL_NUMBER ? model->default_priority : model->channels[channel].priority;
    return channel_rank * ((int64_t)1 << 32) + process_rank;
}

static int64_t priority_rank(const CompiledModel *model, const TransitionList *list,
                             SymbolicTransition transition) {
    return priorities_rank(model, transition.channel, list->moves.items + transition.moves.first,
                           transition.moves.count);
}

static int priority_order(const void *first, const void *second) {
    const RankedTransition *left = first, *right = second;
    if (left->rank != right->rank)
        return left->rank > right->rank ? -1 : 1;
    return (left->index > right->index) - (left->index < right->index);
}

// Appends the pieces of a transition that lie outside every blocker of a higher rank.
static void priority_keep_unblocked(SuccessorGenerator *generator, TransitionList *list,
                                    size_t index, int64_t rank) {
    const ConstraintUnion *blockers = &list->blockers;
    SymbolicTransition whole = list->all.items[index];
    ZoneSplitter *splitter = &list->priority_splitter;
    splitter->monitor = generator->monitor;
    splitter_begin(splitter, &generator->source, generator->source_clocks.positions);
    do {
        bool is_free = splitter_require(splitter, list->constraints.items + whole.constraints.first,
                                        whole.constraints.count);
        for (size_t i = 0; is_free && i < blockers->all.count; i++)
            is_free = list->blocker_ranks.items[i] <= rank ||
                      !splitter_decide_all(
                          splitter, blockers->constraints.items + blockers->all.items[i].first,
                          blockers->all.items[i].count);
        generator->tally->work += (int64_t)blockers->all.count;
        if (!is_free)
            continue;
        SymbolicTransition piece = whole;
        size_t first = list->constraints.count;
        splitter_append_constraints(splitter, &list->constraints);
        piece.constraints = slice_between(first, list->constraints.count);
        LIST_ADD(list->all, piece);
    } while (splitter_next(splitter) && successor_may_go_on(generator));
}

// Adds the valuations from which the transition can be taken to the blockers.
static void priority_add_blocker(SuccessorGenerator *generator, TransitionList *list, size_t index,
                                 int64_t rank) {
    ConstraintUnion *blockers = &list->blockers;
    size_t first = blockers->constraints.count, count = blockers->all.count;
    if (rank <= list->least_free_rank || !successor_may_go_on(generator) ||
        !successor_probe(generator, list, index, &generator->source, &blockers->constraints))
        return;
    if (blockers->constraints.count == first)
        list->least_free_rank = rank;
    else if (constraint_union_close(blockers, first,
                                    count > 0 && list->blocker_ranks.items[count - 1] == rank))
        LIST_ADD(list->blocker_ranks, rank);
}

// The pieces were appended to the `given` transitions, and now replace them.
static void priority_keep_pieces(TransitionList *list, size_t given) {
    list->all.count -= given;
    if (given > 0)
        memmove(list->all.items, list->all.items + given,
                list->all.count * sizeof *list->all.items);
}

void priorities_clear_blockers(TransitionList *list) {
    LIST_RESERVE(list->blockers.constraints, 1);
    list->blockers.all.count = list->blockers.constraints.count = list->blocker_ranks.count = 0;
    list->least_free_rank = INT64_MIN;
}

void priorities_collect_blockers(SuccessorGenerator *generator, TransitionList *list) {
    for (size_t i = 0; i < list->all.count; i++)
        if (!list->all.items[i].fault)
            priority_add_blocker(
                generator, list, i,
                priority_rank(generator->network->model, list, list->all.items[i]));
}

void priorities_apply_blockers(SuccessorGenerator *generator, TransitionList *list) {
    size_t given = list->all.count;
    for (size_t i = 0; i < given && successor_may_go_on(generator); i++) {
        SymbolicTransition transition = list->all.items[i];
        int64_t rank = priority_rank(generator->network->model, list, transition);
        if (transition.fault)
            LIST_ADD(list->all, transition);
        else if (rank >= list->least_free_rank)
            priority_keep_unblocked(generator, list, i, rank);
    }
    priority_keep_pieces(list, given);
}

void successor_apply_priorities(SuccessorGenerator *generator, TransitionList *list) {
    assert(successor_has_source(generator));
    size_t given = list->all.count, count = 0;
    RankedTransition *ranked = BLOCK_OF(RankedTransition, given);
    for (size_t i = 0; i < given; i++) {
        SymbolicTransition transition = list->all.items[i];
        if (transition.fault)
            LIST_ADD(list->all, transition);
        else
            ranked[count++] =
                (RankedTransition){priority_rank(generator->network->model, list, transition), i};
    }
    qsort(ranked, count, sizeof *ranked, priority_order);
    priorities_clear_blockers(list);
    for (size_t first = 0, end = 0; first < count && ranked[first].rank >= list->least_free_rank &&
                                    successor_may_go_on(generator);
         first = end) {
        int64_t rank = ranked[first].rank;
        for (; end < count && ranked[end].rank == rank; end++)
            priority_keep_unblocked(generator, list, ranked[end].index, rank);
        for (size_t i = first; i < end && end < count; i++)
            priority_add_blocker(generator, list, ranked[i].index, rank);
    }
    priority_keep_pieces(list, given);
    free(ranked);
}
