#include "passes/net/difference.h"

#include "passes/net/steps.h"

static bool same_indices(const IndexList *first, const IndexList *second) {
    bool same = first->count == second->count;
    for (size_t i = 0; same && i < first->count; i++)
        same = first->items[i] == second->items[i];
    return same;
}

static bool same_wires(const Wiring *first, const Wiring *second) {
    bool same = first->inputs.count == second->inputs.count;
    for (size_t i = 0; same && i < first->inputs.count; i++)
        same = first->inputs.items[i].place == second->inputs.items[i].place;
    return same && same_indices(&first->outputs, &second->outputs) &&
           same_indices(&first->causes, &second->causes);
}

// For two with the same wires.
static bool same_guard(const Wiring *first, const Wiring *second) {
    FOR_EACH (NetInput, input, first->inputs)
        if (input.earliest != second->inputs.items[input_index].earliest ||
            input.latest != second->inputs.items[input_index].latest)
            return false;
    return same_indices(&first->conditions, &second->conditions);
}

Difference *difference_new(Arena *arena, const Structure *before, const Structure *after) {
    Difference *difference = ARENA_NEW(arena, Difference);
    difference->before = before;
    difference->after = after;
    for (uint32_t i = 0; i < before->net->transitions.count; i++) {
        if (!same_wires(&before->transitions[i], &after->transitions[i]))
            VEC_PUSH(arena, difference->rewired, i);
        else if (!same_guard(&before->transitions[i], &after->transitions[i]))
            VEC_PUSH(arena, difference->reguarded, i);
    }
    for (uint32_t i = 0; i < before->net->places.count; i++)
        if (before->age_caps[i] != after->age_caps[i])
            VEC_PUSH(arena, difference->recapped, i);
    return difference;
}

// A transition bears on a state by shortening its delay, or by being enabled when that is over.
static bool transition_touches(const Difference *difference, const StateSet *set,
                               const uint64_t *state, int32_t delay, uint32_t transition,
                               bool rewired) {
    const Wiring *after = &difference->after->transitions[transition];
    Window window = window_of(set, after, state);
    if (after->signals_needed == 0 && window.opens < delay)
        return true;
    if (delay == NET_FOREVER)
        return false;
    bool is_enabled = window_holds(window, delay);
    bool was_enabled =
        window_holds(window_of(set, &difference->before->transitions[transition], state), delay);
    return rewired ? is_enabled || was_enabled : is_enabled != was_enabled;
}

bool difference_touches(const Difference *difference, const StateSet *set, const uint64_t *state,
                        int32_t delay) {
    FOR_EACH (uint32_t, transition, difference->rewired)
        if (transition_touches(difference, set, state, delay, transition, true))
            return true;
    FOR_EACH (uint32_t, transition, difference->reguarded)
        if (transition_touches(difference, set, state, delay, transition, false))
            return true;
    FOR_EACH (uint32_t, place, difference->recapped) {
        int32_t age = state_age(set, state, place);
        if (delay != NET_FOREVER && state_marked(state, place) &&
            age_after(age, delay, difference->before->age_caps[place]) !=
                age_after(age, delay, difference->after->age_caps[place]))
            return true;
    }
    return false;
}
