// Several threads on one depth-first search for a maximal path (Laarman, Olesen, Dalsgaard, Larsen
// and van de Pol, 2013).
//
// A helper searches from the same root as the search that it helps, in a random order. Each thread
// has a stack of its own, and closes a cycle only with a zone that equals one on that stack. They
// share nothing but the finished nodes, which start no maximal path whoever has finished them. So
// each thread alone is a complete search, from which the others only take work away.
#ifndef DTAC_RUNTIME_SEARCH_LASSO_TEAM_H
#define DTAC_RUNTIME_SEARCH_LASSO_TEAM_H

#include "runtime/search/lasso_dfs.h"

typedef struct LassoHelper LassoHelper;

// The helpers serve one search at a time.
typedef struct LassoTeam {
    // The caller sets these in a zeroed team.
    size_t size;
    // Returns the helper's search, which is a plain depth-first one like those that it helps. It is
    // the same at each call.
    LassoSearch *(*search_of)(void *data, size_t helper);
    size_t (*count_idle_cores)(void *data); // may be NULL if the helpers have cores of their own
    void *data;

    bool has_started; // some helper

    _Atomic(LassoSearch *) leader;
    LassoHelper *helpers;
    size_t running;
    atomic_size_t under_way;
} LassoTeam;

// From now on the search gets helpers whenever it spends long on one root.
void lasso_team_serve(LassoTeam *team, LassoSearch *lasso);
// Must follow each `lasso_search_from` of a search that the team serves. It waits for the helpers,
// which have little left to do once the root is finished, and nothing once the monitor is halted.
void lasso_team_join(LassoTeam *team, const LassoSearch *lasso);

#endif
