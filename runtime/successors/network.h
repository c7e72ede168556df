// A network of timed automata, laid out for the search. Selects are unrolled, and the guards,
// channels, updates and invariants that do not depend on the state are evaluated in advance
// (partial evaluation). A Network does not change once it is built, so threads share it.
#ifndef DTAC_RUNTIME_SUCCESSORS_NETWORK_H
#define DTAC_RUNTIME_SUCCESSORS_NETWORK_H

#include "runtime/base/monitor.h"
#include "runtime/successors/changes.h"
#include "runtime/successors/key.h"
#include "runtime/successors/location_vector.h"
#include "runtime/successors/recorder.h"

// A range of consecutive items in some list.
typedef struct Slice {
    uint32_t first, count;
} Slice;

static inline Slice slice_between(size_t first, size_t end) {
    return (Slice){(uint32_t)first, (uint32_t)(end - first)};
}

enum { NO_CHANNEL_NUMBER = -1 };

// An edge with a range of its selections. A function is NULL if its result is known in advance and
// stands in `constraints`, `channel` or `assignments`.
typedef struct NetworkEdge {
    int32_t channel;
    int32_t process, index, target;
    int32_t first_selection, selection_end;
    bool synchronises, committed, urgent, silent;
    bool may_find_partner;
    bool repeats_guard; // the previous edge has the same guard, as the branches of one edge do
    ModelFunction *guard, *find_channel, *update;
    Slice constraints, assignments;
} NetworkEdge;

typedef struct NetworkLocation {
    Slice initiating; // internal edges and senders
    Slice receiving;
    Slice constraints;
    ModelFunction *invariant; // NULL if it is just `constraints`
    CompiledUrgency urgency;
    uint8_t flags; // a bit for each LocationFlag, except those about clocks
} NetworkLocation;

// An edge that receives on a channel known in advance.
typedef struct StaticReceiver {
    int32_t process, location;
    uint32_t edge;
} StaticReceiver;

typedef struct Network {
    const CompiledModel *model;
    int32_t process_count;
    bool has_wide_receivers;   // some receiving edge has selects that are not unrolled
    int32_t padded_cell_count; // a multiple of CELL_GROUP
    int32_t spare_clock;       // a clock beyond the model's, for a search to measure time with
    uint32_t *first_locations; // by process: where its locations start in `locations`
    LIST(NetworkLocation) locations;
    LIST(NetworkEdge) edges;
    DbmConstraintList constraints;
    AssignmentList assignments;
    NumberList transient_cells;
    bool has_urgent_channels, has_dead_cells;

    StaticReceiver *static_receivers; // by channel, then in the order of edges
    Slice *receivers_by_channel;
    size_t usual_receivers; // the mean cost of finding the receivers of a state by location

    KeyLayout layout;
    size_t key_words;
} Network;

// `collapse` is as in a SearchTuning. A key of at least that many bytes is padded until it is long
// enough for collapse compression. The model must outlive the network.
// Once the monitor is at a limit, code with loops is no longer evaluated in advance. It may be
// NULL.
void network_build(Network *network, const CompiledModel *model, int64_t collapse,
                   Monitor *monitor);
void network_free(Network *network);

// Resets the variables that are dead at that location to their initial values (Bozga, Fernandez and
// Ghirvu, 1999). Returns whether there are any.
bool network_clear_dead(const Network *network, int32_t process, int32_t location, int32_t *cells);

// Returns a flag for each process that the query does not name, or NULL if it names all or none.
// The caller frees them.
bool *network_unnamed_processes(const Network *network, const CompiledQuery *query);

// Returns whether the location is the initial one of the process, and lets it stay for ever.
static inline bool network_process_rests(const Network *network, int32_t process,
                                         int32_t location) {
    uint32_t index = network->first_locations[process] + (uint32_t)location;
    return location == network->model->processes[process].automaton->initial &&
           !(network->locations.items[index].flags & 1 << LOCATION_RESTRICTS_DELAY);
}

#endif
