// Memory for stored states: handed out in order from large chunks, and released all at once.
#ifndef DTAC_BACKENDS_CHECKER_RUNTIME_STORE_POOL_H
#define DTAC_BACKENDS_CHECKER_RUNTIME_STORE_POOL_H

#include "backends/checker/runtime/base/monitor.h"

// One thread's. A zeroed Pool with a monitor is empty.
typedef struct Pool {
    Monitor *monitor;
    char *next;
    size_t left, total;
    LIST(void *) chunks;
} Pool;

bool pool_refill(Pool *pool, size_t bytes);
void pool_free(Pool *pool);

// `bytes` is a multiple of 8. NULL, with the search halted, if the system refuses.
static inline void *pool_take(Pool *pool, size_t bytes) {
    if (bytes > pool->left && !pool_refill(pool, bytes))
        return NULL;
    void *block = pool->next;
    pool->next += bytes;
    pool->left -= bytes;
    return block;
}

#endif
