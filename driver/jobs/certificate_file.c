#include "driver/jobs/certificate_file.h"

#include "support/base/vec.h"

static void put_number(Buffer *out, uint64_t number) {
    uint8_t bytes[10];
    size_t length = 0;
    for (; number >= 128; number >>= 7)
        bytes[length++] = (uint8_t)(number | 128);
    bytes[length++] = (uint8_t)number;
    buffer_append(out, bytes, length);
}

static void put_signed(Buffer *out, int64_t number) {
    put_number(out, number < 0 ? 2 * (uint64_t)(-(number + 1)) + 1 : 2 * (uint64_t)number);
}

static void put_text(Buffer *out, const char *text) {
    put_number(out, strlen(text));
    buffer_puts(out, text);
}

static void put_hints(Buffer *out, StoredNumbers hints) {
    put_number(out, hints.count);
    FOR_EACH (int32_t, hint, hints)
        put_number(out, (uint64_t)hint);
}

static void put_lists(Buffer *out, const StoredNumbers *lists, size_t count) {
    put_number(out, count);
    for (size_t i = 0; i < count; i++) {
        put_number(out, lists[i].count);
        FOR_EACH (int32_t, number, lists[i])
            put_signed(out, number);
    }
}

static void put_set(Buffer *out, const StoredSet *set) {
    put_number(out, set->clock_count);
    put_number(out, set->field_count);
    for (size_t i = 0; i < set->field_count; i++) {
        put_signed(out, set->fields[i].least);
        put_number(out, set->fields[i].bits);
    }
    put_number(out, set->record_count);
    if (set->record_count > 0)
        buffer_append(out, set->records, set->record_count * set->record_bytes);
    put_number(out, set->zone_count);
    for (size_t i = 0; i < set->zone_count; i++) {
        put_number(out, set->zones[i].count);
        FOR_EACH (DbmAtom, atom, set->zones[i]) {
            put_number(out, (uint64_t)atom.clock);
            put_number(out, (uint64_t)atom.minus);
            put_signed(out, atom.bound);
        }
    }
    put_lists(out, set->permutations, set->permutation_count);
    put_hints(out, set->start_hints);
    put_number(out, set->state_count);
    for (size_t i = 0; i < set->state_count; i++) {
        put_signed(out, (int64_t)set->states[i].record - (i ? set->states[i - 1].record : 0));
        put_number(out, set->states[i].zone);
        if (set->permutation_count > 0)
            put_hints(out, set->states[i].hints);
    }
}

typedef VEC(const StoredSet *) StoredSetList;

// Returns the set's number, from 1, and lists it if it is new. NULL has the number 0.
static size_t number_set(Arena *arena, StoredSetList *sets, const StoredSet *set) {
    FOR_EACH (const StoredSet *, listed, *sets)
        if (listed == set)
            return listed_index + 1;
    if (set)
        VEC_PUSH(arena, *sets, set);
    return set ? sets->count : 0;
}

void certificate_write(const Certificate *certificate, Buffer *out) {
    Arena arena = {0};
    StoredSetList sets = {0};
    Buffer queries = {0};
    put_number(&queries, certificate->query_count);
    for (size_t i = 0; i < certificate->query_count; i++) {
        const StoredEvidence *evidence = &certificate->queries[i];
        put_text(&queries, evidence->name);
        put_text(&queries, evidence->formula);
        put_text(&queries, evidence->excuse);
        put_number(&queries, number_set(&arena, &sets, evidence->invariant));
        put_number(&queries, number_set(&arena, &sets, evidence->ranked));
        put_number(&queries, evidence->run_count);
        for (size_t k = 0; k < evidence->run_count; k++) {
            const StoredRunEvidence *run = &evidence->runs[k];
            put_number(&queries, run->claim);
            put_number(&queries, run->value);
            put_number(&queries, run->premise);
            put_number(&queries, run->loop);
            put_lists(&queries, run->steps, run->step_count);
        }
    }
    buffer_puts(out, CERTIFICATE_MAGIC);
    put_number(out, CERTIFICATE_VERSION);
    put_number(out, certificate->optimize);
    put_number(out, certificate->unfold);
    put_number(out, sets.count);
    FOR_EACH (const StoredSet *, set, sets)
        put_set(out, set);
    buffer_append(out, queries.data, queries.length);
    buffer_free(&queries);
    arena_free(&arena);
}
