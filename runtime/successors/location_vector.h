// The location vector of a network, with a byte of flags for each process. The processes whose
// location has some flag are found eight at a time, which pays because most processes of a large
// network take no part in a step.
#ifndef DTAC_RUNTIME_SUCCESSORS_LOCATION_VECTOR_H
#define DTAC_RUNTIME_SUCCESSORS_LOCATION_VECTOR_H

#include "support/base/list.h"

#include <assert.h>

// The properties of a location. Each is the number of a bit in a byte.
typedef enum LocationFlag {
    LOCATION_INITIATES, // it has an internal or a sending edge
    LOCATION_RECEIVES,
    LOCATION_DYNAMIC_CHANNEL, // it receives on a channel that depends on the state
    LOCATION_RESTRICTS_DELAY, // it has an invariant, or is urgent or committed
    LOCATION_COMMITTED,
    LOCATION_URGENT_EDGE,
    LOCATION_OWN_CLOCKS, // it has LU bounds for a clock that no other process bounds
    LOCATION_SHARED_CLOCKS,
} LocationFlag;

enum { FLAG_BYTES_PER_WORD = 8, FLAG_WORDS_PER_SCAN = 8 };

// The locations of all processes are numbered together, process after process, and `location_flags`
// goes by that index.
typedef struct LocationVector {
    const uint32_t *first_locations; // by process
    const uint8_t *location_flags;
    int32_t *locations; // by process; only `location_vector_move` changes them
    uint64_t *flags;    // a byte for each process
    size_t flag_words;
} LocationVector;

// Every process must be given a location with `location_vector_move` before the vector is read.
static inline LocationVector location_vector_new(int32_t process_count,
                                                 const uint32_t *first_locations,
                                                 const uint8_t *location_flags) {
    size_t words = ((size_t)process_count + FLAG_BYTES_PER_WORD - 1) / FLAG_BYTES_PER_WORD;
    return (LocationVector){first_locations, location_flags, BLOCK_OF(int32_t, process_count),
                            BLOCK_OF(uint64_t, words), words};
}

static inline void location_vector_free(LocationVector *at) {
    free(at->locations);
    free(at->flags);
}

static inline void location_vector_copy(LocationVector *target, const LocationVector *source,
                                        int32_t process_count) {
    memcpy(target->locations, source->locations, (size_t)process_count * sizeof(int32_t));
    memcpy(target->flags, source->flags, source->flag_words * sizeof(uint64_t));
}

static inline uint32_t location_vector_index(const LocationVector *at, int32_t process) {
    return at->first_locations[process] + (uint32_t)at->locations[process];
}

static inline void location_vector_move(LocationVector *at, int32_t process, int32_t location) {
    assert((size_t)process < at->flag_words * FLAG_BYTES_PER_WORD && location >= 0);
    uint64_t flags = at->location_flags[at->first_locations[process] + (uint32_t)location];
    uint64_t *word = &at->flags[(uint32_t)process / FLAG_BYTES_PER_WORD];
    uint32_t shift = (uint32_t)process % FLAG_BYTES_PER_WORD * 8;
    at->locations[process] = location;
    *word = (*word & ~((uint64_t)UINT8_MAX << shift)) | flags << shift;
}

// Iterates in order over the processes whose location has a flag:
//
//     for (FlagScan scan = flag_scan(at, flag); flag_scan_next(&scan);) ... scan.process ...
typedef struct FlagScan {
    const uint64_t *next, *end;
    LocationFlag flag;
    uint64_t found; // a bit for each process from `first` on
    int32_t first, process;
} FlagScan;

#define LOWEST_BIT_OF_BYTES 0x0101010101010101U

// The product moves the lowest bit of each byte into the highest byte.
static inline uint64_t flag_bits(uint64_t word, LocationFlag flag) {
    return (word >> flag & LOWEST_BIT_OF_BYTES) * 0x0102040810204080U >> 56;
}

static inline bool flag_is_absent(const uint64_t *words, LocationFlag flag) {
    uint64_t any = 0;
    for (size_t i = 0; i < FLAG_WORDS_PER_SCAN; i++)
        any |= words[i];
    return !(any & LOWEST_BIT_OF_BYTES << flag);
}

static inline void flag_scan_read(FlagScan *scan) {
    for (; scan->end - scan->next > FLAG_WORDS_PER_SCAN && flag_is_absent(scan->next, scan->flag);
         scan->next += FLAG_WORDS_PER_SCAN)
        scan->first += FLAG_WORDS_PER_SCAN * FLAG_BYTES_PER_WORD;
    int64_t count = smaller_of(scan->end - scan->next, FLAG_WORDS_PER_SCAN);
    for (int64_t i = 0; i < count; i++)
        scan->found |= flag_bits(*scan->next++, scan->flag) << i * FLAG_BYTES_PER_WORD;
}

static inline FlagScan flag_scan(const LocationVector *at, LocationFlag flag) {
    FlagScan scan = {.next = at->flags, .end = at->flags + at->flag_words, .flag = flag};
    // Most networks have few processes.
    if (at->flag_words == 1)
        scan.found = flag_bits(*scan.next++, flag);
    else
        flag_scan_read(&scan);
    return scan;
}

static inline bool flag_scan_next(FlagScan *scan) {
    while (!scan->found) {
        if (scan->next == scan->end)
            return false;
        scan->first += FLAG_WORDS_PER_SCAN * FLAG_BYTES_PER_WORD;
        flag_scan_read(scan);
    }
    scan->process = scan->first + __builtin_ctzll(scan->found);
    scan->found &= scan->found - 1;
    return true;
}

static inline bool location_vector_has(const LocationVector *at, LocationFlag flag) {
    uint64_t any = 0;
    for (size_t i = 0; i < at->flag_words; i++)
        any |= at->flags[i];
    return any & LOWEST_BIT_OF_BYTES << flag;
}

#endif
