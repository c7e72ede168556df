#include "backends/checker/runtime/store/pool.h"

#include <sys/mman.h>

enum {
    SMALL_CHUNK = 64 << 10,
    SMALL_CHUNKS_UP_TO = 512 << 10,
    HUGE_PAGE = 2 << 20,
    CHUNK_SHARE = 32, // a chunk is at least this part of all before it
};

// Large pages spare most page faults and misses in the address cache.
static void *pool_allocate_chunk(size_t *bytes, size_t total) {
    if (total < SMALL_CHUNKS_UP_TO && *bytes <= SMALL_CHUNK) {
        *bytes = SMALL_CHUNK;
        return malloc(SMALL_CHUNK);
    }
    size_t wanted = *bytes > total / CHUNK_SHARE ? *bytes : total / CHUNK_SHARE;
    *bytes = (wanted + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    void *chunk = aligned_alloc(HUGE_PAGE, *bytes);
#ifdef MADV_HUGEPAGE
    if (chunk)
        (void)madvise(chunk, *bytes, MADV_HUGEPAGE);
#endif
    return chunk;
}

bool pool_refill(Pool *pool, size_t bytes) {
    LIST_RESERVE(pool->chunks, 1);
    char *chunk = pool_allocate_chunk(&bytes, pool->total);
    if (!chunk) {
        monitor_halt(pool->monitor, HALT_REFUSED_MEMORY);
        return false;
    }
    LIST_ADD(pool->chunks, chunk);
    pool->next = chunk;
    pool->left = bytes;
    pool->total += bytes;
    monitor_charge(pool->monitor, (int64_t)bytes);
    return true;
}

void pool_free(Pool *pool) {
    for (size_t i = 0; i < pool->chunks.count; i++)
        free(pool->chunks.items[i]);
    free(pool->chunks.items);
    monitor_charge(pool->monitor, -(int64_t)pool->total);
}
