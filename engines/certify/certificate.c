#include "engines/certify/certificate.h"

#include <string.h>

typedef struct Reader {
    const uint8_t *next, *end;
    Arena *arena;
    const char *problem; // once it is set, every number reads as 0 and nothing may be used
} Reader;

static uint64_t fail(Reader *reader, const char *problem) {
    reader->problem = reader->problem ? reader->problem : problem;
    reader->next = reader->end;
    return 0;
}

// Reads an unsigned LEB128 number, which must be less than `limit`.
static uint64_t read_below(Reader *reader, uint64_t limit) {
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 63; shift += 7) {
        if (reader->next == reader->end)
            return fail(reader, "it is cut short");
        number |= (uint64_t)(*reader->next & 127) << shift;
        if (*reader->next++ < 128)
            return number < limit ? number : fail(reader, "it has a number that is out of range");
    }
    return fail(reader, "it has a number that is too long");
}

// Reads a number from -limit to limit - 1, in zigzag coding.
static int64_t read_signed(Reader *reader, int64_t limit) {
    int64_t code = (int64_t)read_below(reader, 2 * (uint64_t)limit);
    return code % 2 ? -code / 2 - 1 : code / 2;
}

// Reads the length of a list whose items take at least so many bytes each.
static size_t read_count(Reader *reader, size_t item_bytes) {
    size_t count = read_below(reader, INT32_MAX);
    bool fits = count <= (size_t)(reader->end - reader->next) / item_bytes;
    return fits ? count : fail(reader, "it is cut short");
}

// Control characters are replaced, since the text may be shown on a terminal.
static const char *read_text(Reader *reader) {
    size_t length = read_count(reader, 1);
    char *text = arena_string(reader->arena, (const char *)reader->next, length);
    reader->next += length;
    for (size_t i = 0; i < length; i++)
        if ((uint8_t)text[i] < ' ' || text[i] == 127)
            text[i] = ' ';
    return text;
}

// The numbers are signed if `limit` is NULL.
static StoredNumbers read_numbers(Reader *reader, const size_t *limit) {
    size_t count = read_count(reader, 1);
    int32_t *items = count ? ARENA_ARRAY(reader->arena, int32_t, count) : NULL;
    for (size_t i = 0; i < count; i++)
        items[i] = limit ? (int32_t)read_below(reader, *limit)
                         : (int32_t)read_signed(reader, -(int64_t)INT32_MIN);
    return (StoredNumbers){items, count};
}

static const StoredNumbers *read_lists(Reader *reader, size_t *count) {
    *count = read_count(reader, 1);
    StoredNumbers *lists = ARENA_ARRAY(reader->arena, StoredNumbers, *count);
    for (size_t i = 0; i < *count; i++)
        lists[i] = read_numbers(reader, NULL);
    return lists;
}

static Conjunction read_zone(Reader *reader, size_t clock_count) {
    size_t count = read_count(reader, 3);
    DbmAtom *atoms = ARENA_ARRAY(reader->arena, DbmAtom, count);
    for (size_t i = 0; i < count; i++) {
        atoms[i].clock = (int32_t)read_below(reader, clock_count);
        atoms[i].minus = (int32_t)read_below(reader, clock_count);
        atoms[i].bound = read_signed(reader, DBM_LARGEST_BOUND);
    }
    return (Conjunction){atoms, count};
}

static void read_set(Reader *reader, StoredSet *set) {
    set->clock_count = read_below(reader, INT32_MAX);
    set->field_count = read_count(reader, 2);
    StoredField *fields = ARENA_ARRAY(reader->arena, StoredField, set->field_count);
    size_t bits = 0;
    for (size_t i = 0; i < set->field_count; i++) {
        fields[i].least = (int32_t)read_signed(reader, -(int64_t)INT32_MIN);
        fields[i].bits = (unsigned)read_below(reader, 33);
        bits += fields[i].bits;
    }
    set->fields = fields;
    set->record_bytes = bits / 8 + 1;
    set->record_count = read_count(reader, set->record_bytes);
    set->records = reader->next;
    reader->next += set->record_count * set->record_bytes;
    set->zone_count = read_count(reader, 1);
    Conjunction *zones = ARENA_ARRAY(reader->arena, Conjunction, set->zone_count);
    for (size_t i = 0; i < set->zone_count; i++)
        zones[i] = read_zone(reader, set->clock_count);
    set->zones = zones;
    set->permutations = read_lists(reader, &set->permutation_count);
    set->start_hints = read_numbers(reader, &set->permutation_count);
    set->state_count = read_count(reader, 2);
    StoredState *states = ARENA_ARRAY(reader->arena, StoredState, set->state_count);
    int64_t record = 0;
    for (size_t i = 0; i < set->state_count; i++) {
        record += read_signed(reader, INT32_MAX);
        if (record < 0 || (size_t)record >= set->record_count)
            fail(reader, "it has a number that is out of range");
        states[i] = (StoredState){(uint32_t)record, .zone = 0};
        states[i].zone = (uint32_t)read_below(reader, set->zone_count);
        if (set->permutation_count > 0)
            states[i].hints = read_numbers(reader, &set->permutation_count);
    }
    set->states = states;
}

static void read_evidence(Reader *reader, StoredEvidence *evidence, const StoredSet *sets,
                          size_t set_count) {
    evidence->name = read_text(reader);
    evidence->formula = read_text(reader);
    evidence->excuse = read_text(reader);
    size_t invariant = read_below(reader, set_count + 1);
    size_t ranked = read_below(reader, set_count + 1);
    evidence->invariant = invariant ? &sets[invariant - 1] : NULL;
    evidence->ranked = ranked ? &sets[ranked - 1] : NULL;
    evidence->run_count = read_count(reader, 5);
    StoredRunEvidence *runs = ARENA_ARRAY(reader->arena, StoredRunEvidence, evidence->run_count);
    for (size_t i = 0; i < evidence->run_count; i++) {
        runs[i].claim = (RunClaim)read_below(reader, CLAIM_COUNT);
        runs[i].value = read_below(reader, INT32_MAX);
        runs[i].premise = read_below(reader, INT32_MAX);
        runs[i].loop = read_below(reader, INT32_MAX);
        runs[i].steps = read_lists(reader, &runs[i].step_count);
    }
    evidence->runs = runs;
}

const char *certificate_read(Certificate *certificate, Arena *arena, const void *bytes,
                             size_t length) {
    size_t magic = strlen(CERTIFICATE_MAGIC);
    if (length < magic || memcmp(bytes, CERTIFICATE_MAGIC, magic) != 0)
        return "it is not a certificate";
    Reader reader = {(const uint8_t *)bytes + magic, (const uint8_t *)bytes + length, arena, NULL};
    if (read_below(&reader, INT32_MAX) != CERTIFICATE_VERSION)
        fail(&reader, "its version is one that this dtac does not know");
    certificate->optimize = read_below(&reader, 2);
    certificate->unfold = (unsigned)read_below(&reader, 3);
    size_t set_count = read_count(&reader, 7);
    StoredSet *sets = ARENA_ARRAY(arena, StoredSet, set_count);
    for (size_t i = 0; i < set_count; i++)
        read_set(&reader, &sets[i]);
    certificate->query_count = read_count(&reader, 6);
    StoredEvidence *queries = ARENA_ARRAY(arena, StoredEvidence, certificate->query_count);
    for (size_t i = 0; i < certificate->query_count; i++)
        read_evidence(&reader, &queries[i], sets, set_count);
    certificate->queries = queries;
    return reader.next == reader.end ? reader.problem : "it goes on after its end";
}

bool stored_record_pack(const StoredSet *set, const int32_t *values, uint8_t *record) {
    uint64_t pending = 0;
    unsigned filled = 0;
    for (size_t i = 0; i < set->field_count; i++) {
        uint64_t distance = (uint64_t)((int64_t)values[i] - set->fields[i].least);
        if (distance >> set->fields[i].bits)
            return false;
        pending |= distance << filled;
        for (filled += set->fields[i].bits; filled >= 8; filled -= 8, pending >>= 8)
            *record++ = (uint8_t)pending;
    }
    *record = (uint8_t)pending;
    return true;
}

// A value past 32 bits wraps round. No state is then packed as that record.
void stored_record_unpack(const StoredSet *set, size_t record, int32_t *values) {
    const uint8_t *next = set->records + record * set->record_bytes;
    uint64_t pending = 0;
    unsigned filled = 0;
    for (size_t i = 0; i < set->field_count; i++) {
        unsigned bits = set->fields[i].bits;
        for (; filled < bits; filled += 8)
            pending |= (uint64_t)*next++ << filled;
        values[i] = (int32_t)((uint32_t)set->fields[i].least +
                              (uint32_t)(pending & (((uint64_t)1 << bits) - 1)));
        pending >>= bits;
        filled -= bits;
    }
}
