// The shortest or fastest path for one until: Dijkstra's search, over a node together with as much
// of the time that has passed as can still matter.
#include "engines/ctl/checker.h"
#include "support/base/heap.h"
#include "support/record_set.h"

#include <assert.h>
#include <stdlib.h>

enum { LIMIT_BEST_LABELS = 5000000, NO_PARENT = -1 };

// One way to a node.
typedef struct Label {
    CtlCost cost;
    int64_t elapsed; // in the checker's unit
    size_t arc;      // from the parent
    uint32_t node, phase;
    int32_t parent;
} Label;

typedef struct Search {
    CtlChecker *checker;
    const Formula *until;
    Label *labels;
    size_t count, capacity;
    Heap waiting; // the labels that are not yet expanded
    RecordSet settled;
    int64_t *least_elapsed; // by settled record
} Search;

CtlCost ctl_arc_cost(const CtlChecker *checker, uint32_t source, size_t arc, uint32_t *phase) {
    assert(arc >= checker->graph->first_arc[source]);
    assert(arc < checker->graph->first_arc[source + 1] || arc >= checker->graph->arc_count);
    const CtlSubject *subject = checker->subject;
    Arc taken = ctl_path_arc(checker->graph, arc);
    if (subject->cost)
        return subject->cost(subject->data, source, taken,
                             subject->preference == CTL_FASTEST_PATH ? phase : NULL);
    return (CtlCost){1, subject->duration ? subject->duration(subject->data, source, taken) : 0};
}

static void push(Search *search, Label label) {
    if (search->count == search->capacity) {
        search->capacity += search->capacity / 2 + 64;
        search->labels = checked_resize(search->labels, search->capacity, sizeof *search->labels);
        search->least_elapsed =
            checked_resize(search->least_elapsed, search->capacity, sizeof *search->least_elapsed);
    }
    search->labels[search->count] = label;
    bool by_time = search->checker->subject->preference == CTL_FASTEST_PATH;
    uint64_t first = by_time ? label.cost.time : label.cost.steps;
    uint64_t second = by_time ? label.cost.steps : label.cost.time;
    heap_push(&search->waiting, (HeapEntry){(int64_t)first, second, .number = search->count++});
}

// Returns false if an earlier label dominates this one. Once the interval of an `E U` has begun, a
// label with less elapsed time can do all that one with more can.
static bool settle(Search *search, const Label *label) {
    const Formula *until = search->until;
    bool less_is_better = until->kind == FORMULA_SOME_UNTIL && label->elapsed > until->from;
    uint64_t record[] = {(uint64_t)label->node << 32 | label->phase,
                         (uint64_t)(less_is_better ? until->from : label->elapsed)};
    uint32_t known = search->settled.count, number = record_set_add(&search->settled, record);
    if (number < known && search->least_elapsed[number] <= label->elapsed)
        return false;
    search->least_elapsed[number] = label->elapsed;
    return true;
}

static bool is_end(const Search *search, const Label *label) {
    const Formula *until = search->until;
    if (until->kind == FORMULA_SOME_UNTIL)
        return label->elapsed >= until->from && node_set_has(until->right->holds, label->node);
    return !node_set_has(until->left->holds, label->node) ||
           node_set_has(search->checker->repeating, label->node) ||
           (until->to != INTERVAL_OPEN && label->elapsed > until->to);
}

static void expand(Search *search, uint32_t parent) {
    const CtlChecker *checker = search->checker;
    const Formula *until = search->until;
    const Label from = search->labels[parent];
    for (size_t arc = checker->graph->first_arc[from.node];
         arc < checker->graph->first_arc[from.node + 1]; arc++) {
        Label label = {.arc = arc,
                       .node = checker->graph->arcs[arc].target,
                       .phase = from.phase,
                       .parent = (int32_t)parent};
        label.elapsed = from.elapsed + (checker->durations ? checker->durations[arc] : 0);
        if (until->to == INTERVAL_OPEN && label.elapsed > until->from)
            label.elapsed = until->from;
        if (ctl_until_holds(checker, until, label.elapsed, label.node) !=
            (until->kind == FORMULA_SOME_UNTIL))
            continue;
        CtlCost cost = ctl_arc_cost(checker, from.node, arc, &label.phase);
        label.cost = (CtlCost){from.cost.steps + cost.steps, from.cost.time + cost.time};
        push(search, label);
    }
}

static void write_path(const Search *search, const Label *end, CtlPath *path) {
    size_t length = 0;
    const Label *label = end;
    for (; label->parent != NO_PARENT; label = &search->labels[label->parent])
        length++;
    path->start = label->node;
    path->arcs.items = ARENA_ARRAY(search->checker->model->arena, size_t, length);
    path->loop = path->arcs.count = path->arcs.capacity = length;
    for (label = end; length > 0; label = &search->labels[label->parent])
        path->arcs.items[--length] = label->arc;
    const Formula *until = search->until;
    path->is_lasso = until->kind == FORMULA_ALL_UNTIL &&
                     node_set_has(until->left->holds, end->node) &&
                     (until->to == INTERVAL_OPEN || end->elapsed <= until->to);
}

BestOutcome ctl_best_path(CtlChecker *checker, const Formula *until, const uint32_t *starts,
                          size_t start_count, uint32_t phase, CtlPath *path) {
    assert(path->arcs.count == 0);
    if (checker->subject->preference == CTL_SHORTEST_PATH && until->kind == FORMULA_ALL_UNTIL &&
        until->from == 0 && until->to == INTERVAL_OPEN)
        return ctl_short_loop(checker, until, starts, start_count, path);
    // If this search runs out of memory, there may still be enough for another path.
    Budget budget = *checker->budget;
    Search search = {
        .checker = checker, .until = until, .settled = {.width = 2, .budget = &budget}};
    for (size_t i = 0; i < start_count; i++)
        if (node_set_has(until->holds, starts[i]) == (until->kind == FORMULA_SOME_UNTIL))
            push(&search, (Label){.node = starts[i], .phase = phase, .parent = NO_PARENT});
    BestOutcome outcome = BEST_NONE;
    while (outcome == BEST_NONE && search.waiting.count > 0) {
        uint32_t next = (uint32_t)heap_pop(&search.waiting).number;
        if (is_end(&search, &search.labels[next])) {
            write_path(&search, &search.labels[next], path);
            outcome = BEST_FOUND;
        } else if (search.count > LIMIT_BEST_LABELS || budget_tick(&budget)) {
            outcome = BEST_TOO_LARGE;
        } else if (settle(&search, &search.labels[next])) {
            expand(&search, next);
        }
    }
    free(search.labels);
    free(search.waiting.items);
    free(search.least_elapsed);
    record_set_free(&search.settled);
    return outcome;
}
