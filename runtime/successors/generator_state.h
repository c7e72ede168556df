// The state that the stages of the successor function share: the source (l, Z), the target that is
// being computed, and working memory. generator.h gives the order of the stages.
//
// There is one copy of the discrete state. A transition changes it in place, and `successor_undo`
// changes it back.
#ifndef DTAC_RUNTIME_SUCCESSORS_GENERATOR_STATE_H
#define DTAC_RUNTIME_SUCCESSORS_GENERATOR_STATE_H

#include "runtime/base/monitor.h"
#include "runtime/successors/abstraction.h"
#include "runtime/successors/clock_set.h"
#include "runtime/successors/constraint_union.h"
#include "runtime/successors/delay_condition.h"
#include "runtime/successors/transition_list.h"

enum { WORKING_ZONES = 5 }; // how many a thread needs for one step, roughly
enum { MOST_ACTIVE_CLOCKS = 10000, MOST_CHOICES_PER_STATE = 100000000 };

// The first fault since `raised` was cleared. The moves raise it from those valuations of the
// source that satisfy the constraints.
typedef struct FaultRecord {
    bool raised;
    ModelFault fault;
    DbmConstraintList constraints;
    EdgeMoveList moves;
} FaultRecord;

// The enabled edges on one channel. An entry is valid only while its `round` equals that of the
// generator, so the table is never cleared.
typedef struct ChannelUse {
    uint64_t round;
    uint32_t first, last; // positions in the list's `receivers`, counted from 1
    int32_t sender;       // the one process that sends on an urgent channel, or -1 for several
} ChannelUse;

// How the cells differ from those of the source. The list is `changed_cells`.
typedef enum CellState { CELLS_SAME, CELLS_CHANGED, CELLS_CHANGED_AS_LISTED } CellState;

// A generator holds pointers into itself, so it must not be moved.
typedef struct SuccessorGenerator {
    const Abstraction *abstraction;
    const Network *network;
    const ZoneKernels *kernels;
    Monitor *monitor;
    Tally *tally;
    Recorder recorder;

    // The discrete state. It is the source's after a load or `successor_undo`, and the target's
    // after a transition. `key` is the packed form of the target's.
    LocationVector at;
    int32_t *cells;
    uint64_t *key;

    Zone source;
    ClockSet source_clocks;
    bool committed; // some process of the source is in a committed location
    int32_t *source_locations, *source_cells;
    uint64_t *source_key;

    Zone target;
    ClockSet target_clocks;
    AssignmentList assignments;
    DelayCondition delay_condition;
    Zone *piece; // an extrapolated piece of the target, with its LU bounds set
    uint32_t piece_number;
    DbmConstraintList
        piece_diagonals; // the diagonal constraints that tell the piece from the others

    FaultRecord fault;
    bool inexact; // a stopwatch has made some zone an over-approximation

    // The rest is working memory.
    const TransitionList *fired_list;
    SymbolicTransition fired;
    const Zone *guarded_source; // Z & g
    NumberList moved;
    CellState cell_state;
    NumberList changed_cells;
    ChangeLister *list_changes;
    bool is_split;
    int32_t *origins; // by position in the target: the position in the source, or 0 for a reset
    int32_t *unreset_positions; // by clock: its position in the source, or 0 while it is reset
    bool *stopped_positions;
    Zone loaded, guarded, extrapolated;
    ChannelUse *channels;
    NumberList sent_channels; // the channels that have a sender
    uint64_t round;
    DbmConstraintList scratch_constraints, ceilings;
    DelayCondition probed;
    ZoneSplitter piece_splitter;
} SuccessorGenerator;

// Makes the state (key, stored) the source. The zone is packed or compact. It need not be copied,
// so it must stay where it is while it is the source.
void successor_load(SuccessorGenerator *generator, const uint64_t *key, const void *stored);
// Does the same with a copy of the zone. The key and the zone may be those of the generator's own
// target.
void successor_load_zone(SuccessorGenerator *generator, const uint64_t *key, const Zone *zone);
// Does the same with the target of another generator, whose kernels are of the same width and whose
// positions are placed. A clock that is inactive there is 0.
void successor_load_target(SuccessorGenerator *generator, const SuccessorGenerator *other);

// Returns to the source's discrete state.
void successor_undo(SuccessorGenerator *generator);
// Makes the initial discrete state that of the source. The zone is left as it is.
void successor_rewind(SuccessorGenerator *generator);
// Changes the discrete state from the one packed in `held` to the one packed in `key`, and copies
// `key` to `held`. Returns whether the location of some process changed.
bool successor_unpack(SuccessorGenerator *generator, const uint64_t *key, uint64_t *held);
// Records the fault unless one is recorded already or a limit is reached. It arises where the
// constraints hold, together with the guard of the transition being fired, if there is one.
void successor_raise(SuccessorGenerator *generator, ModelFault fault,
                     const DbmConstraint *constraints, size_t count);
// Appends to `before` the weakest precondition of `after` under the last transition's assignments:
// each x := c substitutes c for x. Returns false if that is unsatisfiable whatever the clocks.
bool successor_pull_back(const SuccessorGenerator *generator, const DbmConstraintList *after,
                         DbmConstraintList *before);

// Returns whether a source has been loaded.
static inline bool successor_has_source(const SuccessorGenerator *generator) {
    return generator->source.size > 0;
}

static inline const NetworkLocation *successor_location(const SuccessorGenerator *generator,
                                                        int32_t process) {
    return &generator->network->locations.items[location_vector_index(&generator->at, process)];
}

// Estimates the cost of one transition from the source, in the units of `Tally.work`.
static inline int64_t successor_work(const SuccessorGenerator *generator) {
    int64_t size = generator->source.size;
    return 100 + size * size / 4 +
           (generator->network->process_count + generator->network->padded_cell_count) / 4;
}

// Counts the work of one transition. Returns false if the search is halted.
static inline bool successor_may_go_on(SuccessorGenerator *generator) {
    return monitor_allows(generator->monitor, generator->tally, successor_work(generator));
}

#endif
