// Turns the trace of a result into the forms that the options ask for.
#ifndef DTAC_DRIVER_VERIFYTA_TRACES_H
#define DTAC_DRIVER_VERIFYTA_TRACES_H

#include "driver/jobs/xtr/numbering.h"
#include "driver/verifyta/options.h"
#include "report/result.h"
#include "support/base/save.h"

// Set the first two members and zero the rest. It must not be moved.
typedef struct TraceMaker {
    const Job *job;
    const VerifytaOptions *options;
    NumberedModel model; // it is loaded for the first trace
    size_t xml_traces;   // that have been written
} TraceMaker;

typedef struct MadeTrace {
    Output xtr, xml; // each has a path only if it is wanted
    Buffer text;     // only if neither is
    Buffer problem;  // a clause; if there is one, there is nothing else
} MadeTrace;

// This may take long, and prints nothing. `formula` counts from 1.
MadeTrace trace_make(TraceMaker *maker, const Trace *trace, size_t formula, Budget *budget);
// Saves the files and prints the notices, or prints the text. Sets `problem` on failure.
void trace_deliver(TraceMaker *maker, MadeTrace *made);
void made_trace_free(MadeTrace *made);

#endif
