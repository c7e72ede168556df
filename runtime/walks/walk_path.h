// Turns a walk into a path with fixed delays, and replays it from the initial state with
// runtime/trace/replay.h, which shares no code with the walk.
#ifndef DTAC_RUNTIME_WALKS_WALK_PATH_H
#define DTAC_RUNTIME_WALKS_WALK_PATH_H

#include "runtime/walks/timed_run.h"

// Returns whether the run, followed by `delay`, decides the query, and if so sets `path`. `shape`
// has no steps, and says how the path ends and where its loop and its premise are.
bool walk_path_confirm(const TimedRun *run, int64_t delay, const CompiledQuery *query,
                       SymbolicPath shape, SymbolicPath *path);

#endif
