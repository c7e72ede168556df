// The passes, which lower every extension to plain networks of timed automata.
#ifndef DTAC_PASSES_PASSES_H
#define DTAC_PASSES_PASSES_H

#include "ir/model.h"

typedef enum UnfoldMode { UNFOLD_AUTOMATIC, UNFOLD_ENUMERATE, UNFOLD_BITS } UnfoldMode;

// How far a model is lowered. Each stage includes the ones before.
typedef enum Stage {
    STAGE_SOURCE,    // as written, less unused imports
    STAGE_AUTOMATA,  // modes, nets and plants have become automata; rules and actions remain
    STAGE_DEADLINES, // only deadlines remain, on the user's clocks: regions and simulation
    STAGE_CORE,      // plain automata with convex guards: UPPAAL and the zone checker
} Stage;

typedef struct PassOptions {
    Stage stage;
    bool optimize; // false under -O0
    bool compact;  // the model is only to be run, so a short encoding beats a readable one
    // A certificate is written or checked, so a reduction that drops behaviour must be off.
    bool certifies;
    UnfoldMode unfold;
    // Past STAGE_AUTOMATA the other queries keep their places but become QUERY_UNREADABLE, so that
    // they have no say in the lowering. NULL asks all.
    bool (*is_asked)(const Query *query);
    // No query that is asked runs on the core, so its deadlines are taken off instead of lowered.
    // Every query that would run on it gets a `reason`.
    bool drops_deadlines;
    // Which forbidden scenarios get an observer. A search asks for one, by the name of its query.
    // An export asks for all, and gets observers that add no edge.
    Name observed;
    bool observes_all;
    // Makes the model a variant for one query `on each P` (ir/freezing.h). It may be NULL.
    struct Freezing *freezing;
    const char *dump_after; // a pass's name, or NULL
    Buffer *dump;           // where that goes
    // Only the diagnostics are wanted and the model is thrown away, so it is not verified.
    bool only_diagnoses;
} PassOptions;

// A pass changes the model in place and records what is wrong in the model's context.
typedef void PassFunction(Model *model, const PassOptions *options);

// Runs the passes up to `options->stage` on a model that comes from the front end, and verifies the
// model after each. Returns false after an error.
bool passes_run(Model *model, const PassOptions *options);

// Continues with a model that has already been lowered to the stage `reached`.
bool passes_continue(Model *model, Stage reached, const PassOptions *options);

// Returns the name of a pass, as `dump_after` accepts it, or NULL past the last one.
const char *pass_name(size_t position);

#endif
