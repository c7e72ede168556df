// The forms in which `verifyta` shows a model and its traces. driver/jobs/xtr/write.h has .xtr.
#ifndef DTAC_DRIVER_VERIFYTA_FORMATS_H
#define DTAC_DRIVER_VERIFYTA_FORMATS_H

#include "driver/jobs/xtr/numbered_run.h"

// What UPPAAL_COMPILE_ONLY asks for: the names behind the numbers of an .xtr trace. It has no byte
// code, which no reader of traces needs.
void intermediate_form_write(const NumberedModel *model, Buffer *out);

typedef enum TextTraceKind {
    TEXT_TRACE_CONCRETE,
    TEXT_TRACE_ZONES,      // after the delay
    TEXT_TRACE_BOTH_ZONES, // each state before the delay, and again after it
} TextTraceKind;

// The run must have its zones, except for a concrete trace.
void text_trace_write(const NumberedRun *run, TextTraceKind kind, Buffer *out);
void xml_trace_write(const NumberedRun *run, Buffer *out);

// A move as both of these show it. What is absent is `1`, `tau` and `1`, and updates have `:=`.
typedef struct MoveLabels {
    const char *guard, *sync, *update;
} MoveLabels;

MoveLabels move_labels(const NumberedModel *model, const Move *move, Arena *arena);

#endif
