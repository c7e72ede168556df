// The UPPAAL back end: a model at STAGE_CORE as the files that UPPAAL opens.
//
// Both files use the same names. A query that UPPAAL cannot express is left out, with a warning.
// Both rewrite the model into an equivalent that suits UPPAAL. On false, the reason is in the
// model's context.
#ifndef DTAC_BACKENDS_UPPAAL_UPPAAL_H
#define DTAC_BACKENDS_UPPAAL_UPPAAL_H

#include "ir/drawn_file.h"
#include "ir/model.h"

// Writes the .xml file, with its queries.
bool uppaal_write_xml(Model *model, Buffer *out);
// Does the same, and draws what `earlier` has as it is drawn there. `earlier` may be NULL.
bool uppaal_write_xml_like(Model *model, const DrawnFile *earlier, Buffer *out);
// Writes the .q file.
bool uppaal_write_queries(Model *model, Buffer *out);

#endif
