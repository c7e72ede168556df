// The parts of a model that only the printer's own files put together.
#ifndef DTAC_IR_PRINT_AUTOMATON_H
#define DTAC_IR_PRINT_AUTOMATON_H

#include "ir/print.h"

void print_automaton(Printer *printer, const Automaton *automaton);

#endif
