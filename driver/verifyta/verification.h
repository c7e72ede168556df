// Runs the job that answers the queries, and prints each answer as `verifyta` does.
#ifndef DTAC_DRIVER_VERIFYTA_VERIFICATION_H
#define DTAC_DRIVER_VERIFYTA_VERIFICATION_H

#include "driver/verifyta/messages.h"
#include "driver/verifyta/options.h"

// Each returns whether all went well. Otherwise it has printed an error, or left one pending in the
// locator's context.
bool verification_answer_queries(const VerifytaOptions *options, Locator *locator);
bool verification_compile_only(const VerifytaOptions *options, Locator *locator);

#endif
