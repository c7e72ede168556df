// States and steps as text, in the user's names and unit of time.
#ifndef DTAC_IR_SEMANTICS_STEP_TEXT_H
#define DTAC_IR_SEMANTICS_STEP_TEXT_H

#include "ir/semantics/step.h"
#include "support/base/rational.h"

// Writes a time of the model as `3`, `5/2`, or `2.5` if the model itself has decimals.
void step_text_time(Buffer *out, const Model *model, Rational time);

// Whether the cell begins a value that the user declared, or one that holds a configuration.
bool step_text_shows_cell(const System *system, size_t cell);
// Prints the string that has this number, in quotes.
void step_text_string(Buffer *out, const Model *model, int32_t number);
void step_text_cell(Buffer *out, const System *system, const int32_t *cells, size_t cell);

// Returns the channel that the move uses in that state, such as `go[2]`. It is NULL if there is
// none, if a pass generated it, or if its index faults.
const char *step_text_channel(Stepper *stepper, const NetworkState *state, const Move *move);
// Writes `P(1): idle -> req select i = 2 sync go[2]! start a`, or `P: rule harden at idle`. The
// state is the one before the move.
void step_text_move(Buffer *out, Stepper *stepper, const NetworkState *state, const Move *move);
void step_text_step(Buffer *out, Stepper *stepper, const NetworkState *state, const Step *step);

// Returns the path of the file that the span is in, or NULL if that is the model's own.
const char *step_text_other_file(const Model *model, Span span);

// What can be quoted of a lowered edge. A text is NULL if there is none, or if a pass made it.
typedef struct EdgeText {
    const char *guard, *channel;
    const char *deadline; // with its keyword
    bool awaits_action;   // the lowered guard may also wait for an action to end
} EdgeText;

EdgeText step_text_edge(Model *model, const Automaton *automaton, const Edge *edge);

// Likewise for a lowered location.
typedef struct LocationText {
    const char *urgency; // "urgent" or "committed"
    const char *invariant;
    Span span; // of the invariant, or else of the location
} LocationText;

LocationText step_text_location(Model *model, const Location *location);

#endif
