// Checks each net and finds its configurations. A net that the system line names becomes an
// automaton with the same behaviour; the automaton of any other is dropped.
#ifndef DTAC_PASSES_NET_NET_H
#define DTAC_PASSES_NET_NET_H

#include "passes/passes.h"

PassFunction pass_net;

#endif
