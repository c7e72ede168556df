// Frees all of a passed list but some of its discrete states, as a copying collector does: those
// move to new memory with their nodes and zones, and the old memory is released as a whole.
#ifndef DTAC_RUNTIME_STORE_RETENTION_H
#define DTAC_RUNTIME_STORE_RETENTION_H

#include "runtime/store/waiting_list.h"

typedef LIST(Interned *) DiscreteStateList;

// These return the memory of the nodes, and that of all the rest.
int64_t passed_node_bytes(const PassedList *passed);
int64_t passed_state_bytes(const PassedList *passed);

// Keeps the discrete states that are listed, and those of the listed nodes, none of which may be
// subsumed. Both lists are given the new addresses, and `states` is freed of repetitions.
//
// With `keeps_paths` every node stays where it is, but one whose discrete state is freed is good
// only as a part of a path. Otherwise all others are freed too, and those that remain have
// PIECE_FORGOTTEN as their origin.
//
// The list must have been made with `nodes_apart`. No other thread may use it meanwhile, and the
// waiting list must be empty. If memory is refused, the search is halted and both lists are
// emptied.
void passed_retain(WaitingList *waiting_list, DiscreteStateList *states, NodeList *nodes,
                   bool keeps_paths);

#endif
