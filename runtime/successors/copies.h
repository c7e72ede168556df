// Which clocks can pass their values to which, through assignments `y = x`.
#ifndef DTAC_RUNTIME_SUCCESSORS_COPIES_H
#define DTAC_RUNTIME_SUCCESSORS_COPIES_H

#include "runtime/dbm/splitter.h"
#include "runtime/model/model.h"

// Replaces the list by the clock and then every other clock whose value it may get, through any
// number of copies.
void copies_list_sources(const CompiledModel *model, int32_t clock, NumberList *sources);

#endif
