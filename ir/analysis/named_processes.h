// The processes that a query names: those whose locations, variables or clocks it may read.
#ifndef DTAC_IR_ANALYSIS_NAMED_PROCESSES_H
#define DTAC_IR_ANALYSIS_NAMED_PROCESSES_H

#include "ir/analysis/access.h"

typedef VEC(int) ProcessNumbers;

// The numbers are ascending.
ProcessNumbers named_processes_find(Arena *arena, const System *system, Access *access,
                                    const Query *query);

#endif
