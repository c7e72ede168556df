// Builds a SymbolicPath step by step. It is a symbolic trace (Bengtsson and Yi, 2004) whose steps
// hold clock constraints in place of zones, so that runtime/trace/ can solve for the delays.
#ifndef DTAC_RUNTIME_SEARCH_PATH_WRITER_H
#define DTAC_RUNTIME_SEARCH_PATH_WRITER_H

#include "runtime/successors/generator.h"

// A zeroed PathWriter is empty. The `require` and `take` functions add to the step that was opened
// last, so there must be one.
typedef struct PathWriter {
    LIST(PathStep) steps;
} PathWriter;

// Opens a step that starts and ends within the invariant.
void path_open_step(PathWriter *writer, const DelayCondition *delay_condition);
// These add constraints that hold as the delay starts, and as it ends.
void path_require_before(PathWriter *writer, const DbmConstraint *constraints, size_t count);
void path_require_after(PathWriter *writer, const DbmConstraint *constraints, size_t count);
// Each of these may be called once for a step.
void path_set_moves(PathWriter *writer, const EdgeMove *moves, size_t count);
void path_set_assignments(PathWriter *writer, const ClockAssignment *assignments, size_t count);
// Ends the step with the transition that the generator has just fired.
void path_take_fired(PathWriter *writer, const SuccessorGenerator *generator);
// Ends the step with the constraints and moves of the record.
void path_take_fault(PathWriter *writer, const FaultRecord *record);
// Moves the steps into `path`, frees any that it had, and leaves the writer empty.
void path_finish(PathWriter *writer, PathEnd end, SymbolicPath *path);
void path_discard(PathWriter *writer);
bool path_steps_equal(const PathStep *first, const PathStep *second);

static inline ClockConstraint path_constraint_of(DbmConstraint constraint) {
    return (ClockConstraint){constraint.clock, constraint.minus, bound_constant(constraint.bound),
                             bound_is_strict(constraint.bound)};
}

static inline PathMove path_move_of(EdgeMove move) {
    return (PathMove){move.edge->process, move.edge->index, move.selection};
}

#endif
