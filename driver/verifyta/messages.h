// Errors as `verifyta` words them, a line each: `MODEL:XPATH:LINE: [error] Text.` In an XML model
// LINE counts within the element at XPATH. In any other file XPATH is empty, and for the file of
// queries the model is still named.
#ifndef DTAC_DRIVER_VERIFYTA_MESSAGES_H
#define DTAC_DRIVER_VERIFYTA_MESSAGES_H

#include "report/result.h"
#include "support/context.h"

// Set the first two members and zero the rest.
typedef struct Locator {
    Context *context;
    const char *model_path;

    Context document; // holds the model's elements, which are read when they are first needed
    const struct XmlElement *root;
    bool has_read;
} Locator;

// Its texts live in the locator's context.
typedef struct XmlPlace {
    const char *file;
    const char *xpath; // empty outside an XML model
    uint32_t line;     // 0 for nowhere
} XmlPlace;

XmlPlace locator_place(Locator *locator, Span span);
XmlPlace locator_place_of_fault(Locator *locator, const SourcePlace *fault);
void locator_free(Locator *locator);

// Any thread may call it.
void message_print(XmlPlace place, const char *message);
// Prints the context's pending errors, and drops its warnings.
void message_print_diagnostics(Locator *locator);

#endif
