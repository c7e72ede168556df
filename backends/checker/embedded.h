// The runtime's source files, which the build turns into arrays.
#ifndef DTAC_BACKENDS_CHECKER_EMBEDDED_H
#define DTAC_BACKENDS_CHECKER_EMBEDDED_H

typedef struct EmbeddedFile {
    const char *path; // from the project's root, as it is included
    const char *text;
} EmbeddedFile;

// Sorted by path, and ended by one whose path is NULL.
extern const EmbeddedFile embedded_runtime[];

#endif
