#include "runtime/search/path_writer.h"

#include <assert.h>

static PathStep *path_last_step(PathWriter *writer) {
    assert(writer->steps.count > 0);
    return &writer->steps.items[writer->steps.count - 1];
}

// The array has exactly `count` items, and gets room for `extra` more.
static void *path_extend(void *items, size_t count, size_t extra, size_t size) {
    if (extra == 0)
        return items;
    void *extended = block_allocate(count + extra, size);
    if (count > 0)
        memcpy(extended, items, count * size);
    free(items);
    return extended;
}

static void path_add_constraints(ClockConstraint **items, size_t *count,
                                 const DbmConstraint *constraints, size_t extra) {
    *items = path_extend(*items, *count, extra, sizeof **items);
    for (size_t i = 0; i < extra; i++)
        (*items)[(*count)++] = path_constraint_of(constraints[i]);
}

void path_require_before(PathWriter *writer, const DbmConstraint *constraints, size_t count) {
    PathStep *step = path_last_step(writer);
    path_add_constraints(&step->before, &step->before_count, constraints, count);
}

void path_require_after(PathWriter *writer, const DbmConstraint *constraints, size_t count) {
    PathStep *step = path_last_step(writer);
    path_add_constraints(&step->after, &step->after_count, constraints, count);
}

void path_open_step(PathWriter *writer, const DelayCondition *delay_condition) {
    PathStep step = {.may_delay = delay_condition->may_delay,
                     .stopped_count = delay_condition->stopped.count};
    step.stopped = path_extend(NULL, 0, step.stopped_count, sizeof *step.stopped);
    for (size_t i = 0; i < step.stopped_count; i++)
        step.stopped[i] = delay_condition->stopped.items[i];
    LIST_ADD(writer->steps, step);
    path_require_before(writer, delay_condition->invariant.items, delay_condition->invariant.count);
    path_require_after(writer, delay_condition->invariant.items, delay_condition->invariant.count);
}

void path_set_moves(PathWriter *writer, const EdgeMove *moves, size_t count) {
    PathStep *step = path_last_step(writer);
    step->moves = path_extend(NULL, 0, count, sizeof *step->moves);
    step->move_count = count;
    for (size_t i = 0; i < count; i++)
        step->moves[i] = path_move_of(moves[i]);
}

void path_set_assignments(PathWriter *writer, const ClockAssignment *assignments, size_t count) {
    PathStep *step = path_last_step(writer);
    step->assignments = path_extend(NULL, 0, count, sizeof *step->assignments);
    step->assignment_count = count;
    for (size_t i = 0; i < count; i++)
        step->assignments[i] = assignments[i];
}

void path_take_fired(PathWriter *writer, const SuccessorGenerator *generator) {
    const TransitionList *list = generator->fired_list;
    SymbolicTransition fired = generator->fired;
    path_require_after(writer, list->constraints.items + fired.constraints.first,
                       fired.constraints.count);
    path_set_moves(writer, list->moves.items + fired.moves.first, fired.moves.count);
    path_set_assignments(writer, generator->assignments.items, generator->assignments.count);
}

void path_take_fault(PathWriter *writer, const FaultRecord *record) {
    path_require_after(writer, record->constraints.items, record->constraints.count);
    path_set_moves(writer, record->moves.items, record->moves.count);
}

void path_finish(PathWriter *writer, PathEnd end, SymbolicPath *path) {
    path_free(path);
    *path =
        (SymbolicPath){.steps = writer->steps.items, .step_count = writer->steps.count, .end = end};
    *writer = (PathWriter){0};
}

void path_discard(PathWriter *writer) {
    SymbolicPath path = {0};
    path_finish(writer, PATH_REACHES, &path);
    path_free(&path);
}

static bool path_constraints_equal(const ClockConstraint *first, const ClockConstraint *second,
                                   size_t count) {
    for (size_t i = 0; i < count; i++)
        if (first[i].clock != second[i].clock || first[i].minus != second[i].minus ||
            first[i].bound != second[i].bound || first[i].strict != second[i].strict)
            return false;
    return true;
}

#define PATH_PARTS_EQUAL(items, count)                                                             \
    (first->count == second->count &&                                                              \
     (!first->count ||                                                                             \
      memcmp(first->items, second->items, first->count * sizeof *first->items) == 0))

bool path_steps_equal(const PathStep *first, const PathStep *second) {
    return first->may_delay == second->may_delay && PATH_PARTS_EQUAL(moves, move_count) &&
           PATH_PARTS_EQUAL(stopped, stopped_count) &&
           PATH_PARTS_EQUAL(assignments, assignment_count) &&
           first->before_count == second->before_count &&
           first->after_count == second->after_count &&
           path_constraints_equal(first->before, second->before, first->before_count) &&
           path_constraints_equal(first->after, second->after, first->after_count);
}
