#include "runtime/smc/mitl.h"

#include "support/base/list.h"
#include "support/base/memory.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#define MITL_RANK_JUST_AFTER (INT64_MAX / 2)

// The rank is 0 on arrival at the instant, and counts the steps there. A time that was shifted by
// the end of an interval keeps the tolerance of the one that it came from.
typedef struct MitlPosition {
    double time, tolerance;
    int64_t rank;
} MitlPosition;

// The positions from `from` up to, but not including, `to`.
typedef struct MitlSpan {
    MitlPosition from, to;
} MitlSpan;

// The spans ascend, and have gaps between them.
typedef LIST(MitlSpan) MitlSignal;

struct MitlMonitor {
    const MitlNode *nodes;
    int size;
    bool has_next;
    bool *atoms;
    MitlSignal *recorded;     // by atom; one that holds now does so up to `mitl_end`
    MitlSignal *computed;     // by node
    LIST(MitlPosition) steps; // only if `has_next`
    MitlPosition last;        // of the last observation
    MitlPosition known;       // the first position that the future may change
    uint64_t observations, next_evaluation;
};

static const MitlPosition mitl_start = {0, 0, 0}, mitl_end = {INFINITY, 0, 0};

static bool mitl_precedes(MitlPosition first, MitlPosition second) {
    if (fabs(first.time - second.time) > fmax(first.tolerance, second.tolerance))
        return first.time < second.time;
    return first.rank < second.rank;
}

static MitlPosition mitl_earlier(MitlPosition first, MitlPosition second) {
    return mitl_precedes(second, first) ? second : first;
}

static MitlPosition mitl_later(MitlPosition first, MitlPosition second) {
    return mitl_precedes(first, second) ? second : first;
}

static MitlPosition mitl_successor(MitlPosition position) {
    position.rank += position.time < INFINITY;
    return position;
}

// No span of the signal may start after `from`.
static void mitl_add(MitlSignal *signal, MitlPosition from, MitlPosition to) {
    if (!mitl_precedes(from, to))
        return;
    size_t last = signal->count - 1;
    if (signal->count > 0 && !mitl_precedes(signal->items[last].to, from))
        signal->items[last].to = mitl_later(signal->items[last].to, to);
    else
        LIST_ADD(*signal, (MitlSpan){from, to});
}

static void mitl_complement(MitlSignal *result, const MitlSignal *signal) {
    MitlPosition from = mitl_start;
    for (size_t i = 0; i < signal->count; i++) {
        mitl_add(result, from, signal->items[i].from);
        from = signal->items[i].to;
    }
    mitl_add(result, from, mitl_end);
}

static void mitl_intersect(MitlSignal *result, const MitlSignal *left, const MitlSignal *right) {
    for (size_t i = 0, k = 0; i < left->count && k < right->count;) {
        MitlSpan first = left->items[i], second = right->items[k];
        mitl_add(result, mitl_later(first.from, second.from), mitl_earlier(first.to, second.to));
        ++*(mitl_precedes(first.to, second.to) ? &i : &k);
    }
}

// Adds the positions of `holding` from which a position of `goal` is reached without leaving it
// before, after a time within the node's interval.
static void mitl_add_reaching(MitlSignal *result, const MitlNode *node, MitlSpan holding,
                              MitlSpan goal) {
    MitlPosition from = mitl_later(goal.from, holding.from),
                 to = mitl_earlier(goal.to, mitl_successor(holding.to));
    if (!mitl_precedes(from, to))
        return;
    from.time -= node->to;
    from.rank = from.rank < MITL_RANK_JUST_AFTER ? 0 : MITL_RANK_JUST_AFTER;
    if (node->from > 0) {
        to.time -= node->from;
        to.rank = to.rank == 0 ? 0 : MITL_RANK_JUST_AFTER;
    }
    mitl_add(result, mitl_later(from, holding.from), mitl_earlier(to, holding.to));
}

static void mitl_until(MitlSignal *result, const MitlNode *node, const MitlSignal *holding,
                       const MitlSignal *goals) {
    for (size_t i = 0, first = 0; i < goals->count; i++) {
        MitlSpan goal = goals->items[i];
        while (first < holding->count && mitl_precedes(holding->items[first].to, goal.from))
            first++;
        // If no time need pass, the goal's own span covers what starts within it.
        MitlPosition end = node->from > 0 ? goal.to : goal.from;
        for (size_t k = first; k < holding->count && mitl_precedes(holding->items[k].from, end);
             k++)
            mitl_add_reaching(result, node, holding->items[k], goal);
        if (node->from == 0)
            mitl_add(result, goal.from, goal.to);
    }
}

static void mitl_next(const MitlMonitor *monitor, MitlSignal *result, const MitlSignal *signal,
                      bool hopeful) {
    MitlPosition from = mitl_start;
    for (size_t i = 0, k = 0; i < monitor->steps.count; i++) {
        MitlPosition step = monitor->steps.items[i];
        while (k < signal->count && !mitl_precedes(step, signal->items[k].to))
            k++;
        if (k < signal->count && !mitl_precedes(step, signal->items[k].from))
            mitl_add(result, from, step);
        from = step;
    }
    if (hopeful && monitor->known.time < INFINITY)
        mitl_add(result, from, mitl_end);
}

// Returns where the subformula may hold if `hopeful`, and otherwise where it surely does.
static const MitlSignal *mitl_evaluate(MitlMonitor *monitor, int index, bool hopeful) {
    const MitlNode *node = &monitor->nodes[index];
    MitlSignal *result = &monitor->computed[index];
    const MitlSignal *left =
        node->kind == MITL_ATOM
            ? &monitor->recorded[index]
            : mitl_evaluate(monitor, node->left, hopeful != (node->kind == MITL_NOT));
    result->count = 0;
    switch (node->kind) {
    case MITL_ATOM:
        for (size_t i = 0; i < left->count; i++)
            mitl_add(result, left->items[i].from, mitl_earlier(left->items[i].to, monitor->known));
        if (hopeful)
            mitl_add(result, monitor->known, mitl_end);
        break;
    case MITL_NOT:
        mitl_complement(result, left);
        break;
    case MITL_AND:
        mitl_intersect(result, left, mitl_evaluate(monitor, node->right, hopeful));
        break;
    case MITL_UNTIL:
        mitl_until(result, node, left, mitl_evaluate(monitor, node->right, hopeful));
        break;
    case MITL_NEXT:
        mitl_next(monitor, result, left, hopeful);
    }
    return result;
}

static bool mitl_holds_at_start(MitlMonitor *monitor, bool hopeful) {
    const MitlSignal *signal = mitl_evaluate(monitor, monitor->size - 1, hopeful);
    return signal->count > 0 && !mitl_precedes(mitl_start, signal->items[0].from);
}

MitlVerdict mitl_conclude(MitlMonitor *monitor, double time) {
    if (monitor->observations == 0)
        return MITL_UNDECIDED;
    monitor->known = mitl_later(mitl_successor(monitor->last), (MitlPosition){time, 0, 0});
    return mitl_holds_at_start(monitor, false)                     ? MITL_HOLDS
           : time < INFINITY && mitl_holds_at_start(monitor, true) ? MITL_UNDECIDED
                                                                   : MITL_FAILS;
}

static void mitl_record(MitlSignal *signal, MitlPosition position, bool holds) {
    MitlSpan *last = signal->count ? &signal->items[signal->count - 1] : NULL;
    if (holds) {
        mitl_add(signal, position, mitl_end);
    } else if (last && last->to.time == INFINITY) {
        last->to = position;
        signal->count -= !mitl_precedes(last->from, position);
    }
}

MitlVerdict mitl_observe(MitlMonitor *monitor, double time, double tolerance, MitlMoment moment) {
    MitlPosition *position = &monitor->last;
    if (time > position->time + tolerance)
        *position = (MitlPosition){time, tolerance, 0};
    if (position->rank < MITL_RANK_JUST_AFTER)
        position->rank = moment == MITL_JUST_AFTER ? MITL_RANK_JUST_AFTER
                                                   : position->rank + (moment == MITL_AFTER_STEP);
    if (moment == MITL_AFTER_STEP && monitor->has_next)
        LIST_ADD(monitor->steps, *position);
    for (int i = 0; i < monitor->size; i++)
        if (monitor->nodes[i].kind == MITL_ATOM)
            mitl_record(&monitor->recorded[i], *position, monitor->atoms[i]);
    if (++monitor->observations < monitor->next_evaluation)
        return MITL_UNDECIDED;
    monitor->next_evaluation = monitor->observations + monitor->observations / 2;
    return mitl_conclude(monitor, 0);
}

MitlMonitor *mitl_new(const RunPath *path) {
    size_t size = (size_t)path->formula_size;
    MitlMonitor *monitor = checked_array(1, sizeof *monitor);
    *monitor = (MitlMonitor){.nodes = path->formula,
                             .size = path->formula_size,
                             .atoms = checked_array(size, sizeof(bool)),
                             .recorded = checked_array(size, sizeof(MitlSignal)),
                             .computed = checked_array(size, sizeof(MitlSignal))};
    for (size_t i = 0; i < size; i++)
        monitor->has_next |= path->formula[i].kind == MITL_NEXT;
    return monitor;
}

void mitl_free(MitlMonitor *monitor) {
    if (!monitor)
        return;
    for (int i = 0; i < monitor->size; i++) {
        free(monitor->recorded[i].items);
        free(monitor->computed[i].items);
    }
    free(monitor->atoms);
    free(monitor->recorded);
    free(monitor->computed);
    free(monitor->steps.items);
    free(monitor);
}

bool mitl_waits_for_steps(const MitlMonitor *monitor) {
    return monitor->has_next;
}

void mitl_restart(MitlMonitor *monitor) {
    for (int i = 0; i < monitor->size; i++)
        monitor->recorded[i].count = 0;
    monitor->steps.count = 0;
    monitor->last = mitl_start;
    monitor->observations = monitor->next_evaluation = 0;
}

bool *mitl_atoms(MitlMonitor *monitor) {
    return monitor->atoms;
}
