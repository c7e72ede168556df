// The instantiated network: its processes, and the layout of all variables, clocks and channels.
// It is a view of a model, to be built again after a pass changes declarations.
#ifndef DTAC_IR_SYSTEM_H
#define DTAC_IR_SYSTEM_H

#include "ir/model.h"

// The first cell of a value: in the state, or among the system's fixed cells. Constants, clocks
// and channels are fixed, except inside a variable that also holds data.
typedef struct Address {
    bool in_state;
    int32_t offset;
} Address;

typedef struct Process {
    const char *name; // as in a query: `P(1)`
    size_t index;
    const SystemEntry *entry;
    const Automaton *automaton;
    const int32_t *arguments; // the values of the entry's free parameters
    // Of its parameters and variables; read with `system_address`. A reference parameter has its
    // argument's. Its own cells of each kind are contiguous, in the order declared.
    Address *addresses;
    int32_t first_state_cell, first_fixed_cell, first_clock, first_channel;
} Process;

// One bool, integer, scalar, double, clock or channel of a variable.
typedef struct Leaf {
    const Variable *variable;
    const Process *process; // NULL for a global
    const Type *type;
    int32_t offset;   // within the variable
    int32_t min, max; // where the type is discrete
    int32_t priority; // of a channel
} Leaf;

typedef struct System {
    Model *model;
    Process *processes; // in the order of the system line, the last parameter varying fastest
    size_t process_count;
    size_t *first_process; // by entry

    // The discrete state is one location per process and these cells: globals, then processes.
    VEC(Leaf) cells;      // a double has two
    VEC(int32_t) initial; // after `__ON_CONSTRUCT__` and `__ON_BEGIN__`
    // The first variable whose initial value is drawn in each run, or NULL. In `initial`, all of
    // those have their defaults.
    const Variable *first_drawn;
    VEC(int32_t) fixed;
    VEC(Leaf) clocks; // by number. Clock 0 is the constant zero and has no variable
    VEC(Leaf) channels;

    int32_t default_priority; // of internal edges and unlisted channels; lowest unless listed
    bool has_priorities;      // of channels or processes

    Address *global_addresses; // by variable id
    uint32_t *slots;           // by variable id: the position in a process's addresses
} System;

// Reports an error and returns NULL for a faulty argument, initialiser or special function, or past
// a limit. Automata that have no locations yet are fine.
System *system_build(Model *model);

// Returns the address of a global, or of a parameter or variable of `process`. Constants that have
// a `value` have an address too.
Address system_address(const System *system, const Process *process, const Variable *variable);
// Whether a start from the `maximal` of the process's location is in the maximal set of the run
// that has led to these cells.
bool system_is_maximal(const System *system, const int32_t *cells, const Process *process,
                       Start start);
// The name by which a query would read it: `P(1).queue[2].id`.
const char *system_leaf_name(const System *system, const Leaf *leaf);

#endif
