// Checks each plant. One that the system line names becomes an automaton that can run any of its
// plans; the automaton of any other is dropped.
#ifndef DTAC_PASSES_PLANT_PLANT_H
#define DTAC_PASSES_PLANT_PLANT_H

#include "passes/passes.h"

enum {
    LIMIT_PROCESS_STATIONS = 1000
}; // (machine, setup, tool) in use, in a plant that is a process

PassFunction pass_plant;

#endif
