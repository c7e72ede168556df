#include "ir/semantics/step_text.h"

#include "ir/action.h"
#include "ir/print/print.h"
#include "ir/unfolding.h"
#include "support/source.h"

#include <inttypes.h>
#include <string.h>

enum { DECIMAL_PLACES = 12 };

void step_text_time(Buffer *out, const Model *model, Rational time) {
    Rational shown = rational_divide(time, (Rational){model->time_scale, 1});
    if (!rational_fits(shown)) {
        buffer_printf(out, "%.17g",
                      (double)time.numerator / (double)time.denominator / model->time_scale);
        return;
    }
    int64_t power = 1;
    int places = 0;
    for (; places < DECIMAL_PLACES && power % shown.denominator != 0; places++)
        power *= 10;
    if ((model->time_scale == 1 && shown.denominator <= 1000) || places == 0 ||
        power % shown.denominator != 0) {
        rational_print(out, shown);
        return;
    }
    int64_t size = shown.numerator < 0 ? -shown.numerator : shown.numerator;
    buffer_printf(out, "%s%" PRId64 ".%0*" PRId64, shown.numerator < 0 ? "-" : "",
                  size / shown.denominator, places,
                  size % shown.denominator * (power / shown.denominator));
}

static bool holds_configuration(const Leaf *leaf) {
    const Unfolding *unfolding = leaf->process ? leaf->process->automaton->unfolding : NULL;
    for (size_t i = 0; unfolding && i < unfolding->variables.count; i++)
        if (unfolding->variables.items[i] == leaf->variable)
            return true;
    return false;
}

bool step_text_shows_cell(const System *system, size_t cell) {
    const Leaf *leaves = system->cells.items;
    if (leaves[cell].variable->generated)
        return holds_configuration(&leaves[cell]);
    if (leaves[cell].type->kind != TYPE_DOUBLE)
        return type_is_discrete(leaves[cell].type) || leaves[cell].type->kind == TYPE_STRING;
    size_t first = cell;
    while (first > 0 && leaves[first - 1].type->kind == TYPE_DOUBLE)
        first--;
    return (cell - first) % 2 == 0;
}

void step_text_string(Buffer *out, const Model *model, int32_t number) {
    buffer_puts(out, number ? model->string_texts.items[number] : "\"\"");
}

void step_text_cell(Buffer *out, const System *system, const int32_t *cells, size_t cell) {
    TypeKind kind = system->cells.items[cell].type->kind;
    if (kind == TYPE_DOUBLE) {
        double value;
        memcpy(&value, &cells[cell], sizeof value);
        buffer_printf(out, "%g", value);
    } else if (kind == TYPE_STRING) {
        step_text_string(out, system->model, cells[cell]);
    } else if (kind == TYPE_BOOL) {
        buffer_puts(out, cells[cell] ? "true" : "false");
    } else {
        buffer_printf(out, "%" PRId32, cells[cell]);
    }
}

static void print_selected(Buffer *out, const Move *move) {
    const char *before = " select ";
    for (size_t i = 0; i < move_select_count(move); i++) {
        const Variable *select = move_select(move, i);
        if (select->generated)
            continue;
        buffer_printf(out, "%s%s = %" PRId32, before, select->name, move->selected[i]);
        before = ", ";
    }
}

const char *step_text_channel(Stepper *stepper, const NetworkState *state, const Move *move) {
    if (!move->edge->channel)
        return NULL;
    Evaluator *evaluator = stepper_enter_move(stepper, state, move);
    int32_t number = eval_int(evaluator, move->edge->channel);
    if (evaluator->fault.raised)
        return NULL;
    const Leaf *channel = &stepper->system->channels.items[number];
    return channel->variable->generated ? NULL : system_leaf_name(stepper->system, channel);
}

void step_text_move(Buffer *out, Stepper *stepper, const NetworkState *state, const Move *move) {
    const Edge *edge = move->edge;
    Name source = location_as_written(edge->source)->name;
    if (edge->silent) {
        buffer_printf(out, "%s: bookkeeping at %s", move->process->name, source);
        return;
    }
    if (edge->rule)
        buffer_printf(out, "%s: rule %s at %s", move->process->name, edge->rule->name, source);
    else
        buffer_printf(out, "%s: %s -> %s", move->process->name, source,
                      location_as_written(edge_target(edge, move->branch))->name);
    if (edge->match)
        buffer_printf(out, " with %s", edge->match);
    print_selected(out, move);
    if (edge->event)
        buffer_printf(out, " on %s", edge->event);
    const char *channel = step_text_channel(stepper, state, move);
    if (channel)
        buffer_printf(out, " sync %s%c", channel, edge->sync == SYNC_SEND ? '!' : '?');
    FOR_EACH (Start, cancelled, edge->cancel)
        buffer_printf(out, "%s%s", cancelled_index > 0 ? ", " : " cancel ", start_name(cancelled));
    if (edge->start.action)
        buffer_printf(out, " start %s", edge->start.action->name);
}

void step_text_step(Buffer *out, Stepper *stepper, const NetworkState *state, const Step *step) {
    for (size_t i = 0; i < step->count; i++) {
        buffer_puts(out, i > 0 ? "; " : "");
        step_text_move(out, stepper, state, &step->moves[i]);
    }
}

const char *step_text_other_file(const Model *model, Span span) {
    const Source *source = source_position(model->context, span).source;
    return source && source->imported_at.end ? source->path : NULL;
}

static bool find_generated(const Expr *expr, void *found) {
    *(bool *)found |= expr->kind == EXPR_VARIABLE && expr->variable->generated;
    return true;
}

// Returns NULL where a pass has put its own variables in.
static const char *text_as_written(Model *model, const Expr *expr) {
    bool generated = false;
    expr_visit(expr, find_generated, &generated);
    return expr && !generated ? expr_text(model, expr) : NULL;
}

static const char *deadline_text(Model *model, const Edge *edge) {
    if (edge->written.deadline == DEADLINE_NONE)
        return NULL;
    if (edge->written.deadline != DEADLINE_WHEN)
        return edge->written.deadline == DEADLINE_EAGER ? "eager" : "delayable";
    const char *condition = text_as_written(model, edge->written.deadline_when);
    return condition ? arena_format(model->arena, "deadline %s", condition) : NULL;
}

EdgeText step_text_edge(Model *model, const Automaton *automaton, const Edge *edge) {
    const Expr *guard = edge->written.guard;
    bool awaits_action = automaton->actions.count > 0 && expr_reads_clock(edge->guard) &&
                         !(guard && expr_equal(guard, edge->guard));
    return (EdgeText){text_as_written(model, guard),
                      edge->sync == SYNC_NONE ? NULL : text_as_written(model, edge->channel),
                      deadline_text(model, edge), awaits_action};
}

LocationText step_text_location(Model *model, const Location *location) {
    static const char *const urgencies[] = {
        [URGENCY_NONE] = NULL, [URGENCY_URGENT] = "urgent", [URGENCY_COMMITTED] = "committed"};
    while (!location->written.is_noted && location->stands_for)
        location = location->stands_for;
    const char *invariant = text_as_written(model, location->written.invariant);
    return (LocationText){urgencies[location->written.urgency], invariant,
                          invariant ? location->written.invariant->span : location->span};
}
