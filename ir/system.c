#include "ir/system.h"

#include "ir/eval/eval.h"
#include "ir/limits.h"
#include "ir/special_functions.h"
#include "support/diag.h"

#include <assert.h>
#include <stdlib.h>

typedef struct Builder {
    System *system;
    Model *model;
    Evaluator evaluator;
    Process *process; // NULL while laying out globals
} Builder;

static bool failed(const Builder *builder) {
    return builder->evaluator.fault.raised;
}

static void refuse(Builder *builder, Span span, const char *what, int limit) {
    Fault *fault = &builder->evaluator.fault;
    if (fault->raised)
        return;
    *fault = (Fault){.raised = true, .span = span};
    (void)snprintf(fault->message, sizeof fault->message, "the system has more than %d %s", limit,
                   what);
}

Address system_address(const System *system, const Process *process, const Variable *variable) {
    assert(variable->scope != SCOPE_LOCAL && variable->scope != SCOPE_BOUND);
    assert(variable->scope == SCOPE_GLOBAL || process);
    if (variable->scope == SCOPE_GLOBAL)
        return system->global_addresses[variable->id];
    return process->addresses[system->slots[variable->id]];
}

bool system_is_maximal(const System *system, const int32_t *cells, const Process *process,
                       Start start) {
    return !start.membership || cells[system_address(system, process, start.membership).offset];
}

static void set_address(Builder *builder, const Variable *variable, Address address) {
    System *system = builder->system;
    if (variable->scope == SCOPE_GLOBAL)
        system->global_addresses[variable->id] = address;
    else
        builder->process->addresses[system->slots[variable->id]] = address;
}

static void add_cell(Builder *builder, Leaf leaf, bool in_state, int32_t value) {
    System *system = builder->system;
    Arena *arena = builder->model->arena;
    if (leaf.type->kind == TYPE_CLOCK) {
        value = (int32_t)system->clocks.count;
        VEC_PUSH(arena, system->clocks, leaf);
    } else if (leaf.type->kind == TYPE_CHANNEL) {
        value = (int32_t)system->channels.count;
        VEC_PUSH(arena, system->channels, leaf);
    }
    if (!in_state) {
        VEC_PUSH(arena, system->fixed, value);
        return;
    }
    if (leaf.type->kind == TYPE_CLOCK || leaf.type->kind == TYPE_CHANNEL)
        leaf.min = leaf.max = value;
    VEC_PUSH(arena, system->cells, leaf);
    VEC_PUSH(arena, system->initial, value);
    builder->evaluator.cells = system->initial.items;
}

// Adds the cells of a part of `leaf`'s variable, and moves `leaf` on past them.
static void add_cells(Builder *builder, Leaf *leaf, const Type *type, bool in_state,
                      const int32_t *values) {
    int32_t min = 0, max = 0;
    if (type->kind == TYPE_ARRAY) {
        eval_range(&builder->evaluator, type->index, &min, &max);
        for (int64_t i = min; i <= max; i++)
            add_cells(builder, leaf, type->element, in_state, values);
    } else if (type->kind == TYPE_STRUCT) {
        FOR_EACH (Field, field, type->fields)
            add_cells(builder, leaf, field.type, in_state, values);
    } else {
        leaf->type = type;
        eval_range(&builder->evaluator, type, &leaf->min, &leaf->max);
        for (int32_t i = 0; i < type->cells; i++, leaf->offset++)
            add_cell(builder, *leaf, in_state, values[leaf->offset]);
    }
}

static bool holds_data(const Type *type) {
    type = type_base(type);
    FOR_EACH (Field, field, type->fields)
        if (holds_data(field.type))
            return true;
    return type_is_discrete(type) || type->kind == TYPE_DOUBLE || type->kind == TYPE_STRING;
}

// The variable's initial value is the initialiser's, or `given` if there is none and that is not
// NULL.
static void lay_out(Builder *builder, const Variable *variable, const Expr *initializer,
                    const int32_t *given, bool constant) {
    System *system = builder->system;
    size_t size = (size_t)eval_cells(&builder->evaluator, variable->type);
    bool in_state = !constant && holds_data(variable->type);
    size_t offset = in_state ? system->cells.count : system->fixed.count;
    if (offset + size > LIMIT_CELLS)
        refuse(builder, variable->span, in_state ? "values in a state" : "constant values",
               LIMIT_CELLS);
    if (failed(builder))
        return;
    int32_t *computed = NULL;
    const int32_t *values = variable->value ? variable->value : given;
    if (!values) {
        values = computed = checked_array(size, sizeof *computed);
        eval_initialize(&builder->evaluator, variable, initializer, computed);
    }
    if (variable->is_drawn && !system->first_drawn)
        system->first_drawn = variable;
    set_address(builder, variable, (Address){in_state, (int32_t)offset});
    if (!failed(builder))
        add_cells(builder, &(Leaf){.variable = variable, .process = builder->process},
                  variable->type, in_state, values);
    free(computed);
    if (system->clocks.count - 1 > LIMIT_CLOCKS)
        refuse(builder, variable->span, "clocks", LIMIT_CLOCKS);
}

static void lay_out_declarations(Builder *builder, const DeclList *declarations) {
    FOR_EACH (const Decl *, decl, *declarations)
        if (decl->kind == DECL_VARIABLE)
            lay_out(builder, decl->variable,
                    decl->variable->is_drawn ? NULL : decl->variable->initializer, NULL,
                    decl->variable->is_const);
}

// The arguments are `arguments`, or else the values that the system line gives.
static void bind_parameter(Builder *builder, const Variable *parameter, const ExprList *arguments,
                           size_t position, bool constant) {
    const Expr *argument = arguments ? arguments->items[position] : NULL;
    if (!argument)
        lay_out(builder, parameter, NULL, &builder->process->arguments[position], constant);
    else if (parameter_is_bound_in_place(parameter, argument))
        set_address(builder, parameter, eval_address(&builder->evaluator, argument));
    else
        lay_out(builder, parameter, argument, NULL, constant || parameter->is_reference);
}

static void check_reference_sizes(Builder *builder, const VariableList *parameters,
                                  const ExprList *arguments) {
    Evaluator *evaluator = &builder->evaluator;
    FOR_EACH (const Variable *, parameter, *parameters) {
        if (!arguments || !parameter->is_reference || !parameter->type->dependent)
            continue;
        const Expr *argument = arguments->items[parameter_index];
        if (eval_cells(evaluator, parameter->type) == eval_cells(evaluator, argument->type) ||
            failed(builder))
            continue;
        evaluator->fault = (Fault){.raised = true, .span = argument->span};
        (void)snprintf(evaluator->fault.message, sizeof evaluator->fault.message,
                       "this has not the size of '%s'", parameter->name);
    }
}

static void lay_out_process(Builder *builder, Process *process) {
    const System *system = builder->system;
    const Automaton *automaton = process->automaton;
    builder->evaluator.process = builder->process = process;
    const ExprList *arguments = NULL;
    for (const Instance *instance = process->entry->instance; instance; instance = instance->base) {
        FOR_EACH (const Variable *, parameter, instance->parameters)
            bind_parameter(builder, parameter, arguments, parameter_index, true);
        arguments = &instance->arguments;
    }
    FOR_EACH (const Variable *, parameter, automaton->parameters)
        if (parameter->is_reference)
            bind_parameter(builder, parameter, arguments, parameter_index, parameter->is_const);
    process->first_state_cell = (int32_t)system->cells.count;
    process->first_fixed_cell = (int32_t)system->fixed.count;
    process->first_clock = (int32_t)system->clocks.count;
    process->first_channel = (int32_t)system->channels.count;
    FOR_EACH (const Variable *, parameter, automaton->parameters)
        if (!parameter->is_reference)
            bind_parameter(builder, parameter, arguments, parameter_index, parameter->is_const);
    check_reference_sizes(builder, &automaton->parameters, arguments);
    lay_out_declarations(builder, &automaton->declarations);
}

static uint32_t number_slots(System *system, const Automaton *automaton, const Instance *instance) {
    uint32_t next = instance ? number_slots(system, automaton, instance->base) : 0;
    FOR_EACH (const Variable *, parameter,
              *(instance ? &instance->parameters : &automaton->parameters))
        system->slots[parameter->id] = next++;
    if (!instance)
        FOR_EACH (const Decl *, decl, automaton->declarations)
            if (decl->kind == DECL_VARIABLE)
                system->slots[decl->variable->id] = next++;
    return next;
}

// Stops counting once past the limit.
static size_t entry_size(const SystemEntry *entry) {
    size_t size = 1;
    FOR_EACH (const Variable *, parameter, *entry_free_parameters(entry))
        if (size <= LIMIT_PROCESSES)
            size *= (size_t)((int64_t)parameter->type->max - parameter->type->min + 1);
    return size;
}

static void name_process(Arena *arena, Process *process, size_t position) {
    const VariableList *parameters = entry_free_parameters(process->entry);
    int32_t *values = ARENA_ARRAY(arena, int32_t, parameters->count);
    for (size_t i = parameters->count; i-- > 0;) {
        const Type *range = parameters->items[i]->type;
        size_t size = (size_t)((int64_t)range->max - range->min + 1);
        values[i] = range->min + (int32_t)(position % size);
        position /= size;
    }
    Buffer name = {0};
    buffer_puts(&name, process->entry->name);
    for (size_t i = 0; i < parameters->count; i++)
        buffer_printf(&name, "%c%d", i ? ',' : '(', values[i]);
    buffer_puts(&name, parameters->count ? ")" : "");
    process->name = buffer_finish(&name, arena);
    process->arguments = values;
}

static void expand_system_line(Builder *builder) {
    System *system = builder->system;
    Model *model = builder->model;
    system->first_process = ARENA_ARRAY(model->arena, size_t, model->system.count);
    FOR_EACH (const SystemEntry *, entry, model->system) {
        system->first_process[entry_index] = system->process_count;
        system->process_count += entry_size(entry);
        system->has_priorities |= entry->priority > 0;
        if (system->process_count > LIMIT_PROCESSES) {
            refuse(builder, entry->span, "processes", LIMIT_PROCESSES);
            return;
        }
    }
    system->processes = ARENA_ARRAY(model->arena, Process, system->process_count);
    FOR_EACH (const SystemEntry *, entry, model->system) {
        uint32_t slots = number_slots(system, entry->automaton, entry->instance);
        for (size_t i = 0, size = entry_size(entry); i < size && !failed(builder); i++) {
            size_t index = system->first_process[entry_index] + i;
            Process *process = &system->processes[index];
            *process = (Process){.index = index,
                                 .entry = entry,
                                 .automaton = entry->automaton,
                                 .addresses = ARENA_ARRAY(model->arena, Address, slots)};
            name_process(model->arena, process, i);
            lay_out_process(builder, process);
        }
    }
}

static void rank_channel(Builder *builder, ChannelRank rank) {
    System *system = builder->system;
    Address first = eval_address(&builder->evaluator, rank.channel);
    const int32_t *numbers = first.in_state ? system->initial.items : system->fixed.items;
    for (int32_t i = 0; i < rank.channel->type->cells && !failed(builder); i++)
        system->channels.items[numbers[first.offset + i]].priority = rank.level;
}

static void rank_channels(Builder *builder) {
    System *system = builder->system;
    builder->evaluator.process = builder->process = NULL;
    FOR_EACH (const Decl *, decl, builder->model->declarations)
        FOR_EACH (ChannelRank, rank, decl->ranks) {
            system->has_priorities |= rank.level > 0;
            if (!rank.channel)
                system->default_priority = rank.level;
        }
    for (size_t i = 0; i < system->channels.count; i++)
        system->channels.items[i].priority = system->default_priority;
    FOR_EACH (const Decl *, decl, builder->model->declarations)
        FOR_EACH (ChannelRank, rank, decl->ranks)
            if (rank.channel)
                rank_channel(builder, rank);
}

System *system_build(Model *model) {
    System *system = ARENA_NEW(model->arena, System);
    system->model = model;
    system->global_addresses = ARENA_ARRAY(model->arena, Address, model->variable_count);
    system->slots = ARENA_ARRAY(model->arena, uint32_t, model->variable_count);
    VEC_PUSH(model->arena, system->clocks, (Leaf){.type = &type_clock});
    Builder builder = {system, model, evaluator_new(model, system), NULL};
    int64_t steps = 0;
    builder.evaluator.compile_steps = &steps;
    lay_out_declarations(&builder, &model->declarations);
    expand_system_line(&builder);
    if (!failed(&builder))
        rank_channels(&builder);
    if (failed(&builder)) {
        const Fault *fault = &builder.evaluator.fault;
        diag_error(model->context, fault->span, "%s", fault->message);
        if (builder.process)
            diag_note(model->context, builder.process->entry->span, "in the process %s",
                      builder.process->name);
        system = NULL;
    }
    evaluator_free(&builder.evaluator);
    return system && special_functions_run(system) ? system : NULL;
}
