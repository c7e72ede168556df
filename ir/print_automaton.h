// The parts of a model that only the printer's own files put together.
#ifndef DTAC_IR_PRINT_AUTOMATON_H
#define DTAC_IR_PRINT_AUTOMATON_H

#include "ir/print.h"

void print_automaton(Printer *printer, const Automaton *automaton);
// What stands between the braces of each block.
void print_modes(Printer *printer, const struct Modes *modes);
void print_net(Printer *printer, const struct Net *net);
void print_plant(Printer *printer, const struct Plant *plant);

#endif
