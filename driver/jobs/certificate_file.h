// Writes a certificate in the format that engines/certify/certificate.h reads.
#ifndef DTAC_DRIVER_JOBS_CERTIFICATE_FILE_H
#define DTAC_DRIVER_JOBS_CERTIFICATE_FILE_H

#include "engines/certify/certificate.h"
#include "support/base/buffer.h"

// A set that several queries point to is written once.
void certificate_write(const Certificate *certificate, Buffer *out);

#endif
