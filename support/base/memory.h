// Allocation that never returns NULL. Lack of memory goes to one handler.
#ifndef DTAC_SUPPORT_BASE_MEMORY_H
#define DTAC_SUPPORT_BASE_MEMORY_H

#include <stddef.h>

enum { CACHE_LINE = 64 };

// Under a sanitizer the process holds several times the memory that the program asked for.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define MEMORY_IS_SANITIZED 1
#elif defined(__has_feature)
#define MEMORY_IS_SANITIZED (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#else
#define MEMORY_IS_SANITIZED 0
#endif

// It must not return. It may be called on any thread.
typedef void MemoryHandler(void);
// Replaces the default handler, which prints a message and exits with code 3.
void memory_set_handler(MemoryHandler *handler);
_Noreturn void memory_exhausted(void);

// calloc and realloc. Release the memory with `free`.
void *checked_array(size_t count, size_t size);
void *checked_resize(void *data, size_t count, size_t size);

// Zeroed, and on cache lines of its own, so that threads do not disturb each other.
void *block_allocate(size_t count, size_t size);
#define BLOCK_OF(Type, count) ((Type *)block_allocate((size_t)(count), sizeof(Type)))

// Returns freed memory to the system, so that it no longer counts as resident.
void memory_trim(void);
// From now on a large array grows without being copied, and is returned as soon as it is freed.
// That keeps the resident size close to what is in use, and costs some speed.
void memory_keep_tight(void);

// `count * size`, and at least 1. A product that no memory could hold goes to the handler.
size_t checked_product(size_t count, size_t size);

#endif
