// Keeps the lowering's own steps out of sight of queries that read `deadlock`.
#ifndef DTAC_PASSES_NET_DEADLOCK_H
#define DTAC_PASSES_NET_DEADLOCK_H

#include "ir/model.h"

// Where the process has yet to work out its delay. It stands for the state that follows, but
// unlike that one it is never a deadlock.
typedef struct Interlude {
    Location *location;
    Expr *condition;
} Interlude;
typedef VEC(Interlude) InterludeList;

void hide_interludes(Model *model, const Automaton *automaton, const InterludeList *interludes);

#endif
