// Finds the declarations and expressions that .dta allows and UPPAAL does not.
#ifndef DTAC_BACKENDS_UPPAAL_OBSTACLES_H
#define DTAC_BACKENDS_UPPAAL_OBSTACLES_H

#include "ir/print/print.h"

// Warns of each. It is still written as it stands, so that UPPAAL opens the file
// and marks the line.
void uppaal_warn_of_obstacles(const Model *model);
// Test code is kept as text, so this warns where its `$(..)` reads what the export calls otherwise.
void uppaal_warn_of_stale_test_code(const Printer *printer);

#endif
