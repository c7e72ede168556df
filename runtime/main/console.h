// Shows a session as `dtac check` and a stand-alone checker do: progress on a terminal, results on
// the standard streams, and the files that the options name.
#ifndef DTAC_RUNTIME_MAIN_CONSOLE_H
#define DTAC_RUNTIME_MAIN_CONSOLE_H

#include "report/terminal.h"
#include "runtime/main/arguments.h"
#include "runtime/main/session.h"

// Set `report` as report.h says, and zero the rest. A console serves one session.
typedef struct Console {
    Report report;
    Buffer strategies;
    JsonWriter strategy_json; // into `strategies`, from the first one on
    ProgressLine progress;
    int exit_code; // once the session has finished
} Console;

// Returns the callbacks that write to the console, which is their data.
SessionListener console_listener(Console *console);
// Runs a whole session on a console of its own, and returns the exit code.
int console_run(const CheckerProgram *program, const CheckArguments *arguments,
                const SessionHost *host);

#endif
