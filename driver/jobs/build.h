// The job that compiles a model with the back ends.
#ifndef DTAC_DRIVER_JOBS_BUILD_H
#define DTAC_DRIVER_JOBS_BUILD_H

#include "driver/jobs/job.h"
#include "support/base/save.h"

typedef enum BuildFormat {
    FORMAT_XML,
    FORMAT_Q,
    FORMAT_DTA,
    FORMAT_C,
    FORMAT_DIAGRAM,
    FORMAT_HTML,
    FORMAT_NONE
} BuildFormat;

// These find a format by a path's extension, and by its name, such as "uppaal". They return
// FORMAT_NONE if there is none, or if the name is NULL.
BuildFormat build_format_of_path(const char *path);
BuildFormat build_format_named(const char *name);

typedef struct BuildRequest {
    // The contents start empty. A diagram's path says whether it is DOT text or a picture.
    Output *outputs;
    BuildFormat *formats; // one for each output, and never FORMAT_NONE
    size_t count;         // with 0 the job only looks for errors
    const char *of;       // what the diagrams show, or NULL for the whole model
    bool lowered;         // they show the automata after all passes
    const char *layout;   // an earlier UPPAAL file whose drawing the XML keeps, or NULL
    CheckOptions options; // select the queries of a stand-alone checker
} BuildRequest;

// Fills the outputs' contents, and writes no file. Returns false after a diagnostic. The caller
// frees the contents either way.
bool job_build(Job *job, const BuildRequest *request);

#endif
