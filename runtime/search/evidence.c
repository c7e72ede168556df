#include "runtime/search/evidence.h"

#include "runtime/search/initial_state.h"
#include "runtime/search/path_rebuilder.h"

static void evidence_add(const EvidenceSink *sink, void *set, const SuccessorGenerator *generator,
                         EvidenceState state) {
    DbmConstraintList constraints = {0};
    zone_describe(&generator->source, &constraints);
    ClockConstraint *zone = checked_array(constraints.count, sizeof *zone);
    const ActiveClock *clocks = generator->source_clocks.clocks;
    for (size_t i = 0; i < constraints.count; i++) {
        DbmConstraint each = constraints.items[i];
        zone[i] = path_constraint_of(
            (DbmConstraint){clocks[each.clock].clock, clocks[each.minus].clock, each.bound});
    }
    state.locations = generator->source_locations;
    state.cells = generator->source_cells;
    state.zone = zone;
    state.constraint_count = constraints.count;
    sink->add(set, &state);
    free(zone);
    free(constraints.items);
}

void evidence_add_source(const EvidenceSink *sink, void *set, const SuccessorGenerator *generator) {
    evidence_add(sink, set, generator, (EvidenceState){0});
}

typedef struct EvidenceListing {
    const EvidenceSink *sink;
    void *set;
    bool symmetric;
    Monitor monitor;
    Tally tally;
    SuccessorGenerator generator;
    TransitionList transitions;
    Symmetry symmetry;
    NumberList permutations;
} EvidenceListing;

// The passed list keeps no permutations, so the representatives are found once more.
static void evidence_note_permutations(EvidenceListing *listing) {
    SuccessorGenerator *generator = &listing->generator;
    for (bool more = successor_first_piece(generator, &generator->target); more;
         more = successor_next_piece(generator)) {
        symmetry_normalise(&listing->symmetry, generator);
        for (int32_t i = 0; i < listing->symmetry.element_count; i++)
            LIST_ADD(listing->permutations, listing->symmetry.permutation[i]);
    }
}

static EvidenceState evidence_take_permutations(EvidenceListing *listing) {
    size_t length = listing->permutations.count;
    listing->permutations.count = 0;
    return (EvidenceState){.permutations = listing->permutations.items,
                           .permutation_count =
                               length ? length / (size_t)listing->symmetry.element_count : 0};
}

static void evidence_list_state(void *data, const StateNode *node, const uint64_t *key,
                                const void *packed) {
    (void)node;
    EvidenceListing *listing = data;
    SuccessorGenerator *generator = &listing->generator;
    TransitionList *list = &listing->transitions;
    if (monitor_halted(&listing->monitor))
        return;
    successor_load(generator, key, packed);
    if (listing->symmetric) {
        successor_list_first(generator, list);
        do
            for (size_t i = 0; i < list->all.count && successor_may_go_on(generator); i++)
                if (successor_fire(generator, list, i) && successor_delay(generator, true))
                    evidence_note_permutations(listing);
        while (successor_list_more(generator, list));
    }
    if (successor_may_go_on(generator))
        evidence_add(listing->sink, listing->set, generator, evidence_take_permutations(listing));
}

void *evidence_list_states(ConfirmScope scope, const Reach *reach, const CompiledQuery *query) {
    const EvidenceSink *sink = scope.context->options->evidence;
    EvidenceListing *listing = BLOCK_OF(EvidenceListing, 1);
    void *set = sink->open(sink->data, search_context_query_number(scope.context, query));
    *listing = (EvidenceListing){sink, set, .symmetric = scope.symmetric};
    monitor_start_for_path(&listing->monitor, scope.context->monitor.budget);
    successor_init(&listing->generator, scope.abstraction, scope.abstraction->kernels,
                   &listing->monitor, &listing->tally);
    if (scope.symmetric) {
        int32_t bad_start;
        symmetry_init(&listing->symmetry, scope.abstraction, scope.abstraction->kernels);
        if (initial_state_enter(&listing->generator, true, &bad_start))
            evidence_note_permutations(listing);
        EvidenceState start = evidence_take_permutations(listing);
        sink->add(set, &start);
    }
    passed_each_state(reach->workers[0]->handle, evidence_list_state, listing);
    if (monitor_halted(&listing->monitor)) {
        sink->close(set);
        set = NULL;
    }
    symmetry_free(&listing->symmetry);
    successor_free(&listing->generator);
    transition_list_free(&listing->transitions);
    free(listing->permutations.items);
    free(listing);
    return set;
}

void evidence_give_value(ConfirmScope scope, const CompiledQuery *query, int32_t index,
                         const Measure *measure) {
    const EvidenceSink *sink = scope.context->options->evidence;
    bool is_run = false;
    for (size_t i = 0; measure->ranges.count > 0 && i < measure->extreme_nodes.count && !is_run;
         i++) {
        GridRange range = measure->ranges.items[0];
        SymbolicPath path = {0};
        PathRebuilder *rebuilder =
            rebuilder_new(scope.abstraction, scope.symmetric, &scope.context->monitor);
        is_run = rebuilder_to_value(rebuilder, measure->extreme_nodes.items[i], query, index,
                                    query->kind == COMPILED_SUP ? range.high : range.low, &path) &&
                 !monitor_halted(&rebuilder->monitor);
        if (is_run)
            sink->run(sink->data, search_context_query_number(scope.context, query), index, &path);
        path_free(&path);
        rebuilder_free(rebuilder);
    }
}
