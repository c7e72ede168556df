#include "support/base/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#if defined(__GLIBC__)
#include <malloc.h>
#endif

enum { EXIT_WITHOUT_MEMORY = 3 };

static MemoryHandler *_Atomic memory_handler;

void memory_set_handler(MemoryHandler *handler) {
    memory_handler = handler;
}

_Noreturn void memory_exhausted(void) {
    MemoryHandler *handler = memory_handler;
    if (handler)
        handler();
    (void)fputs("dtac: error: out of memory\n", stderr);
    _Exit(EXIT_WITHOUT_MEMORY);
}

static void *memory_required(void *memory) {
    if (!memory)
        memory_exhausted();
    return memory;
}

size_t checked_product(size_t count, size_t size) {
    if (size != 0 && count > SIZE_MAX / 2 / size)
        memory_exhausted();
    return count * size != 0 ? count * size : 1;
}

void *checked_array(size_t count, size_t size) {
    return memory_required(calloc(1, checked_product(count, size)));
}

void *checked_resize(void *data, size_t count, size_t size) {
    return memory_required(realloc(data, checked_product(count, size)));
}

void *block_allocate(size_t count, size_t size) {
    size_t bytes = (checked_product(count, size) / CACHE_LINE + 1) * CACHE_LINE;
    return memset(memory_required(aligned_alloc(CACHE_LINE, bytes)), 0, bytes);
}

void memory_trim(void) {
#if defined(__GLIBC__)
    (void)malloc_trim(0);
#endif
}

void memory_keep_tight(void) {
#if defined(__GLIBC__)
    (void)mallopt(M_MMAP_THRESHOLD, 1 << 20);
#endif
}
