// Symbolic execution of one given sequence of steps (King, 1976), on the reference semantics. It
// gives a run its zones, and finds delays for steps that have none.
#ifndef DTAC_DRIVER_JOBS_XTR_PATH_ZONES_H
#define DTAC_DRIVER_JOBS_XTR_PATH_ZONES_H

#include "driver/jobs/xtr/numbered_run.h"
#include "engines/simulator/run_fit.h"

// Fills in the zones of the run's stays, unless the budget runs out. Where the model does what no
// zone can follow, such as giving a clock the rate 2, they allow every value from there on.
void path_zones_follow(NumberedRun *run, Budget *budget);

// A stay in a discrete state, whose length is to be found.
typedef struct UntimedStay {
    // What must hold as it ends. The clocks are the system's, and then the global time.
    VEC(PlainConstraint) zone;
    Step step; // without moves in the last
} UntimedStay;

typedef struct PathDelays {
    FitVerdict verdict;
    Rational *delays; // by stay; 0 from the first one that cannot be left
    size_t left;      // the number of stays that can be left, or all if the verdict is possible
    bool misses_zone; // the next stay cannot end in its zone; otherwise its step cannot be taken
    const char *why;  // a clause, if the verdict is unknown
} PathDelays;

// Finds the earliest delays with which the steps can be taken. The result lives in the arena.
PathDelays path_zones_find_delays(const System *system, const UntimedStay *stays, size_t count,
                                  Arena *arena);

#endif
