// A stand-in for UPPAAL 5's command-line verifier, for the scripts and tools that call it. It is a
// second front on the jobs, with that program's options, output and exit codes.
//
// Its clients dictate two rules. Nothing but errors and text traces goes to standard error, since
// some fail on any byte there. And a query without an answer always puts an error there, since one
// takes silence for a verdict.
#ifndef DTAC_DRIVER_VERIFYTA_VERIFYTA_H
#define DTAC_DRIVER_VERIFYTA_VERIFYTA_H

// Returns the position of the first argument that is meant for this front: 1 if the program is
// called `verifyta`, 2 after `dtac verifyta`, and otherwise 0.
int verifyta_first_argument(int count, char *const *arguments);
// Runs it on those arguments and returns the exit code, which is 0 or 1.
int verifyta_main(int count, char *const *arguments);

#endif
