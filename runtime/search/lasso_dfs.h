// Depth-first search for a maximal path within a predicate: a lasso, a delay that never ends, or a
// deadlock (Behrmann, Larsen and Rasmussen, 2005).
//
// Subsumption is used only where it is sound for cycles (Laarman, Olesen, Dalsgaard, Larsen and van
// de Pol, 2013). A cycle is closed only by a zone that equals one on the stack. A finished node
// starts no maximal path, so neither does a state that it subsumes.
//
// A path that is found is one of the model if the abstraction is a finite bisimulation, which with
// stopwatches it is not. Each thread has its own LassoSearch, and they share the finished nodes.
// lasso_team.h puts several on one root.
#ifndef DTAC_RUNTIME_SEARCH_LASSO_DFS_H
#define DTAC_RUNTIME_SEARCH_LASSO_DFS_H

#include "runtime/search/path_rebuilder.h"
#include "runtime/search/restricted_delay.h"

// The mark of a node that subsumes others. It is the least.
enum { LASSO_FINISHED };

// Added to the transition of an origin that also ticks, as lasso_nonzeno.h describes.
#define LASSO_TICK (UINT32_C(1) << 31)

typedef enum SpareClockUse {
    SPARE_CLOCK_UNUSED,
    SPARE_CLOCK_MEASURES, // the time since the root
    SPARE_CLOCK_TICKS,    // it has any value at the root
} SpareClockUse;

// Where a search starts, before any delay. For p --> q it is the part of `premise_node` in which
// the constraints hold.
typedef struct LassoRoot {
    Interned *key, *zone;
    const StateNode *premise_node;
    DbmConstraintList premise;
} LassoRoot;

// A maximal path or a path to a fault. It runs from the root through the ancestors of `node`, and
// ends at the root if `node` is NULL.
typedef struct LassoFinding {
    bool seen;
    PathEnd end;
    LassoRoot root;
    const StateNode *node;
    // A lasso is closed by the step `last`, which leads to `loop_node`. If `in_predicate` is set,
    // the predicate faults after that step.
    NodeOrigin last;
    const StateNode *loop_node;
    bool in_predicate;
    FaultRecord record;       // the constraints that hold at the end, and for a fault the rest
    DbmConstraint past_limit; // a path that ends with PATH_REACHES then waits until this holds
} LassoFinding;

// An entry of the explicit stack of the depth-first search.
typedef struct LassoTask {
    StateNode *node;
    NodeOrigin origin;
    bool leaves;  // the search backtracks from the node, which finishes it
    bool resumes; // the node is on the stack, and has pages left from `origin.transition` on
} LassoTask;

typedef struct LassoSearch {
    Tally tally;
    bool is_discrete;            // the predicate reads no clock
    RestrictedDelay here, there; // at the node being expanded, and at its successor
    TransitionList transitions;
    bool symmetric; // states are stored as representatives, so no path can be written
    Symmetry symmetry;
    PassedHandle *handle;
    const PassedList *finished; // the handle's list, or that of an earlier search
    LIST(LassoTask) tasks;
    LassoRoot root;
    LassoFinding path, fault; // the first of each
    bool stops_at_fault;
    // If this is set, only the successors for whose discrete state it returns true are searched.
    bool (*admits)(void *data, const uint64_t *key);
    uint64_t expansions;
    uint64_t shuffle_seed; // unless it is 0, successors are searched in a random order
    // If this is set, it is called after each `patience` of work on one root.
    void (*calls_help)(void *team, struct LassoSearch *lasso);
    void *team;
    int64_t patience;
    // If this is set, a path counts only when it returns true, and otherwise the search goes on. It
    // may call `lasso_write`. After a spurious path, finding no other proves nothing.
    bool (*confirms)(void *confirmer);
    void *confirmer;
    // If this is set, it is given each successor in place of the depth-first search, and owns the
    // marks of the nodes.
    void (*meets)(void *data, StateNode *node, bool is_new, NodeOrigin origin);
    const Zone *met_zone; // during that call: the node's, and what it was made from
    const DelaySegment *met_segment;
    void (*runs)(void *data);  // may be NULL; it searches from the starts that were met
    void (*frees)(void *data); // may be NULL
    void *data;
    SpareClockUse spare;
    bool ticks;            // each transition that assigns a clock is also tried with a tick
    bool has_written_tick; // during `lasso_write`
    // NULL, or the search whose path must go on from the end of this one's.
    struct LassoSearch *continuation;
    int false_paths;
    void *evidence; // NULL, or the set of a certificate that gets the nodes as they are finished
} LassoSearch;

// The predicate is the one within which a maximal path would decide the query. `thread` selects the
// handle of the passed list.
LassoSearch *lasso_new(const Abstraction *abstraction, const CompiledQuery *query, bool symmetric,
                       PassedList *passed, size_t thread);
void lasso_free(LassoSearch *lasso);

// Searches from the target of `generator`, before any delay. The caller has set the premise in
// `lasso->root`. The monitor is halted if a maximal path is found.
void lasso_search_from(LassoSearch *lasso, const SuccessorGenerator *generator);
// Does the same from `lasso->root`, which is that of another search with the same passed list.
void lasso_search_root(LassoSearch *lasso);
// `copy` is zeroed, or an earlier copy.
void lasso_root_copy(LassoRoot *copy, const LassoRoot *root);

// The parts from which a search with `meets` is made. This one loads the node into `here`, for the
// four that follow. It returns false if a finished node has replaced it.
bool lasso_load(LassoSearch *lasso, const StateNode *node);
// Returns whether a finished node subsumes the node.
bool lasso_is_subsumed(const LassoSearch *lasso);
void lasso_finish(LassoSearch *lasso, StateNode *node);
// If a maximal path ends at the node, this makes it the finding and returns true.
bool lasso_notes_end(LassoSearch *lasso, const StateNode *node);
void lasso_expand_all(LassoSearch *lasso, const StateNode *node);
// Records a path or a fault. Returns false if there is one already, or if the search is halted.
bool lasso_note(LassoSearch *lasso, PathEnd end, const StateNode *node);
// Asks `confirms`, if there is one, about the path that was noted, and drops it or halts.
void lasso_review_path(LassoSearch *lasso);

// For a search with `meets`. If a maximal path ends at the node, this notes where in `path.record`
// and returns true. Otherwise it computes all the node's successors.
bool lasso_ends_or_expands(LassoSearch *lasso, const StateNode *node, PathEnd *end);
// Makes the search answer to another monitor from now on.
void lasso_use_monitor(LassoSearch *lasso, Monitor *monitor);
// Appends the steps of a finding, from its root on, and finishes the path. The search must not be
// symmetric. If the monitor reaches a limit, the path is void.
void lasso_write(LassoSearch *lasso, const LassoFinding *finding, PathWriter *writer,
                 SymbolicPath *path);

#endif
