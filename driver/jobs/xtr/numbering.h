// A model as UPPAAL numbers it. Its traces and its intermediate form name locations, transitions,
// integers and clocks by their positions, so each has a meaning only beside one text of the model.
#ifndef DTAC_DRIVER_JOBS_XTR_NUMBERING_H
#define DTAC_DRIVER_JOBS_XTR_NUMBERING_H

#include "driver/jobs/job.h"
#include "ir/semantics/step.h"

typedef enum NumberingKind {
    // No clock is merged and no guard is split. Deadlines, which UPPAAL lacks, are lowered.
    NUMBERING_AS_WRITTEN,
    // The XML that `dtac build` writes with the job's options and the model's own queries.
    NUMBERING_OF_EXPORT,
} NumberingKind;

// One <transition>. An edge with branches is one that enters a branch point, and one out of that
// point for each branch. Branch points are numbered after the locations.
typedef struct NumberedTransition {
    const Edge *edge;     // one of `automaton_joined_edges`
    const Branch *branch; // NULL unless it leaves a branch point
    size_t branch_position;
    size_t source, target;
    // An export writes an edge once for each value of the selects that its branches read. By
    // select, this points to that value, or is NULL for one that the transition still chooses.
    const int32_t **fixed;
    const char *guard, *sync, *update; // each NULL if it has none
} NumberedTransition;

typedef struct NumberedTemplate {
    VEC(NumberedTransition) transitions;
    size_t branch_point_count;
    const char **invariants; // by location; each may be NULL
} NumberedTemplate;

typedef struct NumberedModel {
    Context context; // holds the rest
    const System *system;
    const NumberedTemplate **templates; // by process
    VEC(size_t) cells;                  // the system's cells that are integers or booleans
    // The system's clocks, less the hybrid ones. The second is the global time, which the system
    // lacks, and which is given as the count of its clocks.
    VEC(size_t) clocks;
} NumberedModel;

enum { NUMBERED_TIME_CLOCK = 1 };

// Returns the numbering of the file that a user would open in UPPAAL: an .xml or .xta file itself,
// and the export of any other model.
NumberingKind numbering_for_uppaal(const Job *job);

// Reads the job's sources again, into a zeroed model that must not be moved afterwards. Returns
// false after a diagnostic in the model's own context. Either way the caller frees that context.
bool numbered_model_load(NumberedModel *numbered, const Job *job, NumberingKind kind);
// Returns the message of the first error, after a load has failed.
const char *numbered_model_problem(const NumberedModel *numbered);

// These take UPPAAL's numbers. The first two clocks are `#t(0)` and `#time`.
const char *numbered_clock_name(const NumberedModel *numbered, size_t clock);
const char *numbered_cell_name(const NumberedModel *numbered, size_t cell);
const char *numbered_node_name(const NumberedModel *numbered, const Process *process, size_t node);

// Stores the numbers of the transitions that the move takes, and returns their count, 1 or 2.
size_t numbered_transitions_of(const NumberedModel *numbered, const Move *move, size_t numbers[2]);

#endif
