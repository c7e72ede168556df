// The abstract states of a walk, and the dependences that it records.
#include "ir/analysis/ranges_internal.h"

#include <string.h>

enum { SLOTS_PER_FUEL = 8, MOST_LOCAL_CELLS = 1 << 14 };

void ranges_give_up(RangeWalk *walk) {
    longjmp(walk->give_up, 1);
}

void ranges_spend(RangeWalk *walk, int64_t fuel) {
    if (fuel > walk->fuel)
        ranges_give_up(walk);
    walk->fuel -= fuel;
    walk->client->fuel -= fuel;
}

void ranges_depend(RangeWalk *walk, Influence of, Influence on) {
    DependenceGraph *graph = walk->client->graph;
    if (graph && on && of != on)
        VEC_PUSH(&graph->arena, graph->arcs, (Dependence){of, on});
}

Influence ranges_both(RangeWalk *walk, Influence first, Influence second) {
    if (!first || !second || first == second)
        return first ? first : second;
    Influence both = walk->client->graph->node_count++;
    ranges_depend(walk, both, first);
    ranges_depend(walk, both, second);
    return both;
}

void ranges_observe(RangeWalk *walk, Influence from) {
    if (walk->state.is_reached)
        ranges_depend(walk, INFLUENCE_BEHAVIOUR, ranges_both(walk, from, walk->control));
}

void ranges_risk(RangeWalk *walk, Influence from) {
    walk->may_fault |= walk->state.is_reached;
    ranges_observe(walk, from);
}

static int32_t first_local(const RangeWalk *walk) {
    return (int32_t)walk->system->cells.count;
}

static LocalCell declared_cell(const RangeWalk *walk, int32_t slot) {
    if (slot >= first_local(walk))
        return walk->locals.items[slot - first_local(walk)];
    const Leaf *leaf = &walk->system->cells.items[slot];
    return (LocalCell){{leaf->min, leaf->max}, leaf->type->kind == TYPE_BOOL};
}

static Influence cell_node(const RangeWalk *walk, int32_t cell) {
    return walk->client->graph ? walk->client->graph->cell_nodes[cell] : INFLUENCE_NONE;
}

static RangeValue value_at_start(const RangeWalk *walk, int32_t slot) {
    if (slot >= first_local(walk))
        return (RangeValue){.range = declared_cell(walk, slot).range};
    return (RangeValue){walk->client->held(walk->client->data, slot), cell_node(walk, slot), 0};
}

// Returns the position of the first slot whose number is at least that.
static size_t position_of(const RangeState *state, int32_t slot) {
    size_t low = 0, high = state->slots.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (state->slots.items[middle].number < slot)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool has_slot_at(const RangeState *state, size_t position, int32_t slot) {
    return position < state->slots.count && state->slots.items[position].number == slot;
}

static RangeValue get_slot(const RangeWalk *walk, int32_t slot) {
    size_t position = position_of(&walk->state, slot);
    return has_slot_at(&walk->state, position, slot) ? walk->state.slots.items[position].value
                                                     : value_at_start(walk, slot);
}

static void set_slot(RangeWalk *walk, int32_t slot, RangeValue value) {
    RangeState *state = &walk->state;
    size_t position = position_of(state, slot), later = state->slots.count - position;
    if (!has_slot_at(state, position, slot)) {
        ranges_spend(walk, (int64_t)later / SLOTS_PER_FUEL / SLOTS_PER_FUEL);
        VEC_PUSH(&walk->arena, state->slots, (RangeSlot){0});
        RangeSlot *place = state->slots.items + position;
        memmove(place + 1, place, later * sizeof *place);
    }
    state->slots.items[position] = (RangeSlot){slot, {value.range, value.from, 0}};
}

static RangeValue either(RangeWalk *walk, RangeValue first, RangeValue second) {
    return (RangeValue){int_range_join(first.range, second.range),
                        ranges_both(walk, first.from, second.from), 0};
}

RangeState ranges_copy_state(RangeWalk *walk) {
    RangeState copy = walk->state;
    ranges_spend(walk, (int64_t)copy.slots.count / SLOTS_PER_FUEL);
    VEC_UNSHARE(&walk->arena, copy.slots);
    return copy;
}

RangeState ranges_join(RangeWalk *walk, RangeState first, RangeState second) {
    if (!first.is_reached || !second.is_reached)
        return first.is_reached ? first : second;
    size_t most = first.slots.count + second.slots.count;
    ranges_spend(walk, (int64_t)most / SLOTS_PER_FUEL);
    RangeState joined = {{ARENA_ARRAY(&walk->arena, RangeSlot, most), 0, most}, true};
    for (size_t i = 0, k = 0; i < first.slots.count || k < second.slots.count;) {
        int32_t slot = i < first.slots.count ? first.slots.items[i].number : INT32_MAX;
        if (k < second.slots.count && second.slots.items[k].number < slot)
            slot = second.slots.items[k].number;
        if (slot >= first_local(walk) + (int32_t)walk->locals.count)
            break;
        RangeValue one = has_slot_at(&first, i, slot) ? first.slots.items[i++].value
                                                      : value_at_start(walk, slot);
        RangeValue other = has_slot_at(&second, k, slot) ? second.slots.items[k++].value
                                                         : value_at_start(walk, slot);
        joined.slots.items[joined.slots.count++] = (RangeSlot){slot, either(walk, one, other)};
    }
    return joined;
}

void ranges_narrow(RangeWalk *walk, RangeValue value, IntRange range) {
    range = int_range_meet(range, value.range);
    if (int_range_is_empty(range))
        walk->state = (RangeState){0};
    if (!walk->state.is_reached || !value.slot_after || int_range_within(value.range, range))
        return;
    int32_t slot = value.slot_after - 1;
    set_slot(walk, slot, (RangeValue){range, get_slot(walk, slot).from, 0});
}

static Evaluator *evaluator_for(RangeWalk *walk, const Type *type) {
    if (type->dependent && (!walk->process || walk->evaluator.fault.raised))
        ranges_give_up(walk);
    return &walk->evaluator;
}

IntRange ranges_of_type(RangeWalk *walk, const Type *type) {
    if (!type_is_discrete(type))
        ranges_give_up(walk);
    int32_t min, max;
    eval_range(evaluator_for(walk, type), type, &min, &max);
    evaluator_for(walk, type);
    return (IntRange){min, max};
}

int32_t ranges_cells(RangeWalk *walk, const Type *type) {
    int32_t cells = eval_cells(evaluator_for(walk, type), type);
    evaluator_for(walk, type);
    return cells;
}

static void add_local_cells(RangeWalk *walk, const Type *type) {
    ranges_spend(walk, 1);
    if (type->kind == TYPE_ARRAY) {
        IntRange indices = ranges_of_type(walk, type->index);
        for (int64_t i = indices.min; i <= indices.max; i++)
            add_local_cells(walk, type->element);
    } else if (type->kind == TYPE_STRUCT) {
        FOR_EACH (Field, field, type->fields)
            add_local_cells(walk, field.type);
    } else if (type->kind != TYPE_VOID) {
        LocalCell cell = {ranges_of_type(walk, type), type->kind == TYPE_BOOL};
        VEC_PUSH(&walk->arena, walk->locals, cell);
    }
}

RangePlace ranges_new_local(RangeWalk *walk, const Type *type) {
    size_t before = walk->locals.count;
    if (before + (size_t)ranges_cells(walk, type) > MOST_LOCAL_CELLS)
        ranges_give_up(walk);
    add_local_cells(walk, type);
    int32_t first = first_local(walk) + (int32_t)before;
    return (RangePlace){.span = {first, first, 1, (int32_t)(walk->locals.count - before)}};
}

void ranges_drop_locals(RangeWalk *walk, size_t count) {
    walk->locals.count = count;
    walk->state.slots.count = position_of(&walk->state, first_local(walk) + (int32_t)count);
}

void ranges_bind(RangeWalk *walk, const Variable *variable, RangePlace place) {
    map_put(&walk->arena, &walk->bindings, variable,
            arena_copy(&walk->arena, &place, sizeof place));
}

static void spend_on_place(RangeWalk *walk, RangePlace place) {
    ranges_spend(walk, (place.span.high - place.span.low) / place.span.stride + 1);
}

RangeValue ranges_load(RangeWalk *walk, RangePlace place) {
    CellSpan span = place.span;
    spend_on_place(walk, place);
    RangeValue value = {INT_RANGE_EMPTY, place.from, 0};
    for (int32_t slot = span.low; slot <= span.high; slot += span.stride) {
        RangeValue one = place.constants
                             ? (RangeValue){.range = {place.constants[slot], place.constants[slot]}}
                             : get_slot(walk, slot);
        // What has one value here has it whatever came before.
        if (one.range.min == one.range.max)
            one.from = INFLUENCE_NONE;
        value = either(walk, value, one);
    }
    if (span.low == span.high && !place.constants)
        value.slot_after = span.low + 1;
    return value;
}

static int64_t nearest_within(IntRange range, int64_t value) {
    return value < range.min ? range.min : value > range.max ? range.max : value;
}

void ranges_store(RangeWalk *walk, RangePlace place, RangeValue value, bool is_clampable) {
    CellSpan span = place.span;
    if (place.constants)
        ranges_give_up(walk);
    spend_on_place(walk, place);
    Influence from = ranges_both(walk, value.from, ranges_both(walk, place.from, walk->control));
    for (int32_t slot = span.low; slot <= span.high && walk->state.is_reached;
         slot += span.stride) {
        LocalCell cell = declared_cell(walk, slot);
        IntRange range = value.range;
        if (cell.is_bool)
            range = (IntRange){!int_range_has(range, 0), range.min != 0 || range.max != 0};
        if (!int_range_within(range, cell.range) && is_clampable && slot < first_local(walk)) {
            walk->may_fault = true;
            ranges_depend(walk, INFLUENCE_OVERFLOW, cell_node(walk, slot));
            ranges_depend(walk, cell_node(walk, slot), from);
        } else if (!int_range_within(range, cell.range)) {
            ranges_risk(walk, from);
        }
        RangeValue stored = {
            {nearest_within(cell.range, range.min), nearest_within(cell.range, range.max)},
            .from = from};
        set_slot(walk, slot,
                 span.low == span.high ? stored : either(walk, stored, get_slot(walk, slot)));
    }
}
