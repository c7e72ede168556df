// Writes a unit's functions. Those that differ only in their integer constants can share one C
// function, which reads the constants from a row of a table. If numbers are data, every function
// reads all of them in that way, and the table is not part of the code.
#include "backends/checker/shape.h"
#include "backends/checker/unit.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#define CONSTANTS "model_constants"

enum { LONGEST_LIGHT_DEFINITION = 600 };

// The routines that become one C function.
typedef struct Group {
    size_t number;
    const char *shape;
    VEC(Routine *) members;
} Group;

typedef struct Sharer {
    Unit *unit;
    Arena arena;
    VEC(Group *) groups; // a callee's comes before those of its callers
    Group **group_of;    // by routine
    IntList constants;
} Sharer;

// Copies the definition with the names of groups for those of callees, and with their rows.
static const char *resolve_calls(Sharer *sharer, const Routine *routine) {
    Buffer text = {0};
    const char *at = routine->definition;
    for (const char *mark; (mark = strchr(at, CALLEE_MARK));) {
        char *end;
        size_t callee = strtoul(mark + 2, &end, 10);
        buffer_append(&text, at, (size_t)(mark - at));
        if (mark[1] == 'f')
            buffer_printf(&text, "code_%zu", sharer->group_of[callee]->number);
        else
            buffer_printf(&text, "%d", sharer->unit->defined.items[callee]->closure->row);
        at = end;
    }
    buffer_puts(&text, at);
    return buffer_finish(&text, &sharer->arena);
}

// Returns the text that the routines of a group have in common. If numbers are data, this also
// gives the routine its row.
static const char *group_shape(Sharer *sharer, const Routine *routine) {
    const char *code = resolve_calls(sharer, routine);
    if (!sharer->unit->numbers_are_data)
        return shape_of(&sharer->arena, code).text;
    routine->closure->row = (int)sharer->constants.count;
    return shape_without_numbers(&sharer->arena, code, UNIT_NUMBERS, "row", &sharer->constants);
}

static void form_groups(Sharer *sharer, bool shares) {
    Map by_shape = {0};
    FOR_EACH (Routine *, routine, sharer->unit->defined) {
        const char *shape = shares ? group_shape(sharer, routine) : NULL;
        Group *group = shares ? map_get_bytes(&by_shape, shape, strlen(shape)) : NULL;
        if (!group) {
            group = ARENA_NEW(&sharer->arena, Group);
            VEC_PUSH(&sharer->arena, sharer->groups, group);
            group->number = sharer->groups.count;
            group->shape = shape;
            if (shares)
                map_put_bytes(&sharer->arena, &by_shape, shape, strlen(shape), group);
        }
        VEC_PUSH(&sharer->arena, group->members, routine);
        sharer->group_of[routine_index] = group;
    }
}

static const char *shared_definition(Sharer *sharer, const Group *group) {
    Arena *arena = &sharer->arena;
    ShapeList shapes = {0};
    FOR_EACH (const Routine *, routine, group->members)
        VEC_PUSH(arena, shapes, shape_of(arena, resolve_calls(sharer, routine)));
    SharedText shared = shape_share(arena, shapes, CONSTANTS, "row");
    FOR_EACH (Routine *, routine, group->members) {
        routine->closure->row = (int)sharer->constants.count;
        shape_append_row(arena, &sharer->constants, &shared, shapes.items[routine_index]);
    }
    sharer->unit->shared_count += group->members.count;
    return shared.text;
}

static void write_group(Sharer *sharer, const Group *group, Buffer *out) {
    Unit *unit = sharer->unit;
    Arena *arena = &unit->context->arena;
    const Routine *first = group->members.items[0];
    const char *definition = unit->numbers_are_data     ? group->shape
                             : group->members.count > 1 ? shared_definition(sharer, group)
                                                        : resolve_calls(sharer, first);
    CFunction *function = ARENA_NEW(arena, CFunction);
    function->name = arena_format(arena, "code_%zu", group->number);
    function->is_light = strlen(definition) <= LONGEST_LIGHT_DEFINITION &&
                         !strstr(definition, "for (") && !strstr(definition, "code_");
    const char *parameters = strchr(definition, '(');
    buffer_printf(out, "static %.*s %s%s\n", (int)(parameters - definition), definition,
                  function->name, parameters);
    FOR_EACH (Routine *, routine, group->members) {
        if (!routine->is_bound)
            continue;
        if (!function->closures.count)
            VEC_PUSH(arena, unit->entries, function);
        VEC_PUSH(arena, function->closures, routine->closure);
        map_put(arena, &unit->slot_functions, &routine->closure->code, function);
    }
}

void unit_write_code(Unit *unit) {
    assert(!unit->code.length);
    Sharer sharer = {.unit = unit};
    sharer.group_of = ARENA_ARRAY(&sharer.arena, Group *, unit->defined.count);
    form_groups(&sharer, unit->numbers_are_data || unit_shares_code(unit));
    Buffer functions = {0};
    FOR_EACH (const Group *, group, sharer.groups)
        write_group(&sharer, group, &functions);
    unit->function_bytes = functions.length;
    if (unit->numbers_are_data) {
        VEC_UNSHARE(&unit->context->arena, sharer.constants);
        unit->numbers = sharer.constants.items;
        buffer_puts(&unit->code, "const int *" UNIT_NUMBERS ";\n");
    } else if (sharer.constants.count) {
        shape_put_table(&unit->code, CONSTANTS, sharer.constants);
    }
    buffer_puts(&unit->code, buffer_text(&functions));
    buffer_free(&functions);
    arena_free(&sharer.arena);
}
