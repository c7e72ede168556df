#include "runtime/model/path.h"

#include <stdlib.h>

void path_truncate(SymbolicPath *path, size_t step_count) {
    assert(step_count <= path->step_count);
    for (size_t i = step_count; i < path->step_count; i++) {
        free(path->steps[i].stopped);
        free(path->steps[i].before);
        free(path->steps[i].after);
        free(path->steps[i].moves);
        free(path->steps[i].assignments);
    }
    path->step_count = step_count;
}

void path_free(SymbolicPath *path) {
    path_truncate(path, 0);
    free(path->steps);
    *path = (SymbolicPath){0};
}
