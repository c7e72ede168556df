#include "ir/analysis/named_processes.h"

typedef struct Naming {
    const System *system;
    bool *is_named; // by process
} Naming;

static void name_owners(Naming *naming, const Leaf *leaves, size_t count, IntRange range) {
    range = int_range_meet(range, (IntRange){0, (int64_t)count - 1});
    for (int64_t i = range.min; i <= range.max; i++)
        if (leaves[i].process)
            naming->is_named[leaves[i].process->index] = true;
}

static void name_by_cells(void *data, CellSpan span) {
    Naming *naming = data;
    name_owners(naming, naming->system->cells.items, naming->system->cells.count,
                (IntRange){span.low, span.high});
}

static void name_by_clocks(void *data, IntRange clocks) {
    Naming *naming = data;
    name_owners(naming, naming->system->clocks.items, naming->system->clocks.count, clocks);
}

static void name_by_location(void *data, IntRange processes) {
    Naming *naming = data;
    processes =
        int_range_meet(processes, (IntRange){0, (int64_t)naming->system->process_count - 1});
    for (int64_t i = processes.min; i <= processes.max; i++)
        naming->is_named[i] = true;
}

ProcessNumbers named_processes_find(Arena *arena, const System *system, Access *access,
                                    const Query *query) {
    Naming naming = {system, ARENA_ARRAY(arena, bool, system->process_count)};
    AccessEvents events = {.read = name_by_cells,
                           .clock = name_by_clocks,
                           .location = name_by_location,
                           .data = &naming,
                           .epoch = access_new_epoch(access)};
    access_condition(access, NULL, query->predicate, POLARITY_EITHER, &events);
    access_condition(access, NULL, query->consequence, POLARITY_EITHER, &events);
    ProcessNumbers named = {0};
    for (size_t i = 0; i < system->process_count; i++)
        if (naming.is_named[i])
            VEC_PUSH(arena, named, (int)i);
    return named;
}
