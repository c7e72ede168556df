// A whole model: declarations, automata, the system line and queries, all in one arena.
#ifndef DTAC_IR_MODEL_H
#define DTAC_IR_MODEL_H

#include "ir/automaton.h"
#include "ir/query.h"

// `name(parameters) = base(arguments);`
struct Instance {
    Name name;
    Span span;
    VariableList parameters; // still free
    Automaton *automaton;    // at the end of the chain of bases
    Instance *base;          // NULL when the arguments go to the automaton itself
    ExprList arguments;
};

// A name in the system line. It stands for one process per value of its free parameters.
struct SystemEntry {
    Name name;
    Span span;
    size_t index; // in the system line
    Automaton *automaton;
    Instance *instance; // NULL when the line names the automaton itself
    int32_t priority;   // from 0, rising at each `<`
};

struct Model {
    Context *context;
    Arena *arena; // the context's
    const char *path;
    Comments comments; // at the top of the file, and at its end

    DeclList declarations;
    VEC(Automaton *) automata; // with one for each modes block, net and plant
    VEC(SystemEntry *) system; // empty without a system line
    Span system_span;
    Comments system_comments;
    ExprList before_update, after_update; // UPPAAL's hooks around the updates of every step
    // UPPAAL's `progress` and `gantt` blocks as written, which affect no verdict; may be NULL.
    const char *annotations;
    // The measures of the `progress` blocks. Passes leave them alone, so they may name what is
    // gone.
    ExprList progress;
    QueryList queries;
    SettingList options; // UPPAAL's, for every query
    // The comments `/** TEST_PREFIX .. */`, TEST_POSTFIX, TEST_FILENAME and so on. The value is all
    // that follows that word, with its blanks and line breaks.
    SettingList test_blocks;

    // The nets and plants as written. They stay when their automata are lowered or dropped.
    VEC(struct Net *) nets;
    VEC(struct Plant *) plants;

    VEC(Name) string_texts; // as traces show them, by the number of the string; empty without any

    int32_t time_scale; // a clock's value is this many times the user's
    uint32_t variable_count;
    int64_t constant_steps, estimate_steps; // spent on evaluating constants and bounds
    Map taken_names;
};

// Returns an empty model, which lives as long as the context's arena.
Model *model_new(Context *context, const char *path);
Automaton *model_add_automaton(Model *model, Name name, Span span);

// `wanted` if nothing that is global or belongs to `automaton` (or, if that is NULL, to any) has
// that name, else `wanted_2`, `wanted_3` and so on. The name is then taken. It knows what was
// declared before the first call for that scope, and the names it has given out.
Name model_fresh_name(Model *model, const Automaton *automaton, const char *wanted);
// A generated global with a fresh name, declared before all others.
Variable *model_add_global(Model *model, const char *wanted, const Type *type, Span span);

// The parameters that the system line ranges over.
const VariableList *entry_free_parameters(const SystemEntry *entry);

#endif
