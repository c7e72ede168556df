// A signal or a failed allocation ends the program where it stands. Even then an error must reach
// standard error, or a client would take the silence for a verdict.
#ifndef DTAC_DRIVER_VERIFYTA_SUDDEN_END_H
#define DTAC_DRIVER_VERIFYTA_SUDDEN_END_H

#include <stdatomic.h>
#include <stdbool.h>

// Call it after `termination_catch_interrupt`, with its flag. The path must last until the end.
void sudden_end_watch(const char *model_path, const atomic_int *interrupted);
// Says whether a query's heading has been printed, and its verdict has not.
void sudden_end_note_open_query(bool is_open);

#endif
