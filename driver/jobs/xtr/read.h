// Reads an .xtr trace as a stored run. The file has numbers and zones where a run has names and
// delays, so it is read against the model, and gets the earliest delays that its zones allow.
#ifndef DTAC_DRIVER_JOBS_XTR_READ_H
#define DTAC_DRIVER_JOBS_XTR_READ_H

#include "driver/jobs/job.h"
#include "driver/jobs/run_file.h"
#include "support/source.h"

// The job must have loaded its model. The numbers may be those of the model as written or of its
// export, with or without the global time among the clocks. Returns one run, which lives in the
// context, or none after a diagnostic there.
StoredRunList xtr_read(const Job *job, Context *context, const Source *source);

#endif
