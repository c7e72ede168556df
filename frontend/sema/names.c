// The symbol table and the flat name tables. The symbol table is one hash map from each name to its
// innermost symbol, with a scope stack that restores the shadowed symbols when a scope closes.
#include "frontend/sema/analyzer.h"

#include <assert.h>
#include <string.h>

// A suggestion looks at every name, so only the errors that will be shown get one.
enum { MOST_SUGGESTIONS = 50 };

size_t sema_error_count(const Analyzer *analyzer) {
    return analyzer->failures + analyzer->context->errors + analyzer->context->refusals;
}

void scope_open(Analyzer *analyzer) {
    analyzer->level++;
}

void scope_close(Analyzer *analyzer) {
    assert(analyzer->level > 0);
    while (analyzer->visible.count > 0) {
        const Symbol *last = analyzer->visible.items[analyzer->visible.count - 1];
        if (last->level < analyzer->level)
            break;
        map_put(analyzer->arena, &analyzer->symbols, last->name, last->shadowed);
        analyzer->visible.count--;
    }
    analyzer->level--;
}

Symbol *symbol_find(const Analyzer *analyzer, Name name) {
    return map_get(&analyzer->symbols, name);
}

void sema_report_duplicate(Analyzer *analyzer, const AstNode *name, const char *what,
                           Span earlier) {
    diag_report(analyzer->context, ERROR_DUPLICATE, name->span, "%s%s'%s' is already declared",
                what, *what ? " " : "", name->text);
    diag_note(analyzer->context, earlier, "the first '%s' is here", name->text);
}

Symbol *symbol_declare(Analyzer *analyzer, Name name, Span span) {
    Symbol *symbol = ARENA_NEW(analyzer->arena, Symbol), *shadowed = symbol_find(analyzer, name);
    *symbol = (Symbol){.name = name, .span = span, .level = analyzer->level, .shadowed = shadowed};
    SymbolIndex *index = analyzer->options->index;
    if (index)
        symbol->definition =
            symbol_index_define(index, analyzer->arena, name, span, DEFINITION_UNKNOWN);
    if (symbol->definition)
        VEC_PUSH(analyzer->arena, analyzer->indexed_symbols, symbol);
    if (symbol->definition && symbol->definition->depth == 0) {
        symbol->definition->depth = analyzer->level;
        symbol->definition->owner = analyzer->template ? analyzer->template->automaton : NULL;
    }
    if (shadowed && shadowed->level == analyzer->level) {
        sema_report_duplicate(analyzer, &(AstNode){.span = span, .text = name}, "", shadowed->span);
        return symbol;
    }
    map_put(analyzer->arena, &analyzer->symbols, name, symbol);
    VEC_PUSH(analyzer->arena, analyzer->visible, symbol);
    return symbol;
}

const char *symbol_description(const Symbol *symbol) {
    switch (symbol->kind) {
    case SYMBOL_VARIABLE:
        return symbol->variable->is_const ? "a constant" : "a variable";
    case SYMBOL_TYPE:
        return "a type";
    case SYMBOL_FUNCTION:
    case SYMBOL_BUILTIN:
        return "a function";
    case SYMBOL_CHART:
        return "a sequence chart";
    case SYMBOL_AUTOMATON:
        return "an automaton";
    default:
        return "a process";
    }
}

bool sema_should_report_unknown(Analyzer *analyzer, Name unknown) {
    analyzer->failures++;
    return !map_get(&analyzer->syntax->skipped_names, unknown);
}

static const char *hint_for(const char *name, bool as_type) {
    static const struct {
        const char *name;
        bool as_type;
        const char *hint;
    } hints[] = {
        {"state", true, "locations are declared as 'location a, b;'"},
        {"init", true, "the first location is declared as 'initial location a;'"},
        {"commit", true, "a committed location is declared as 'committed location a;'"},
        {"process", true, "an automaton is written 'automaton NAME { ... }'"},
        {"template", true, "an automaton is written 'automaton NAME { ... }'"},
        {"float", true, "the type of real numbers is 'double'"},
        {"channel", true, "the type of channels is 'chan'"},
        {"break", false, "the language has no 'break'; leave a loop by its condition or 'return'"},
        {"continue", false, "the language has no 'continue'"},
        {"deadlock", false, "'deadlock' can be used only in a query"},
        {"since", false, "'since' can be used only in the guards of a scenario"},
        {"age", false, "'age' can be used only in a net's rules and in queries 'on' a net"},
        {"maximal", false, "'maximal' can be used only in a query 'on regions' or 'on zones'"},
    };
    for (size_t i = 0; i < COUNT_OF(hints); i++)
        if (hints[i].as_type == as_type && strcmp(hints[i].name, name) == 0)
            return hints[i].hint;
    bool temporal = strlen(name) == 2 && strchr("AE", name[0]) && strchr("XFG", name[1]);
    return temporal ? "a CTL formula needs a subject, as in 'on regions: AG p'" : NULL;
}

// Returns a process that has a location or variable of that name, for a query that left the process
// out.
static const Symbol *owner_of(const Analyzer *analyzer, Name name) {
    FOR_EACH (const Symbol *, symbol, analyzer->visible)
        if (symbol->entry && (name_table_find(&symbol->template->members, name) ||
                              name_table_find(&symbol->template->locations, name)))
            return symbol;
    return NULL;
}

static void suggest_owner(Analyzer *analyzer, const Symbol *owner, const AstNode *name) {
    bool needs_arguments = entry_free_parameters(owner->entry)->count > 0;
    diag_note(analyzer->context, NOWHERE, "did you mean '%s%s.%s'?", owner->name,
              needs_arguments ? "(..)" : "", name->text);
    if (!needs_arguments)
        diag_fix(analyzer->context, (Span){name->span.begin, name->span.begin},
                 arena_format(analyzer->arena, "%s.", owner->name));
}

static void suggest_symbol(Analyzer *analyzer, Name name, bool as_type) {
    static const char *const types[] = {"int", "bool", "clock", "chan", "void", "location"};
    Suggestion suggestion = {.typed = name};
    for (size_t i = analyzer->visible.count; i-- > 0;) {
        const Symbol *symbol = analyzer->visible.items[i];
        if ((symbol->kind == SYMBOL_TYPE) == as_type &&
            (symbol->kind != SYMBOL_BUILTIN || strlen(name) > 3))
            suggestion_offer(&suggestion, symbol->name);
    }
    for (size_t i = 0; as_type && i < COUNT_OF(types); i++)
        suggestion_offer(&suggestion, types[i]);
    if (!as_type) {
        suggestion_offer(&suggestion, "true");
        suggestion_offer(&suggestion, "false");
    }
    if (analyzer->query)
        suggestion_offer(&suggestion, "deadlock");
    if (analyzer->net) {
        name_table_offer(analyzer, &analyzer->net->places, &suggestion);
        name_table_offer(analyzer, &analyzer->net->configurations, &suggestion);
    }
    diag_suggest(analyzer->context, &suggestion);
}

void sema_report_undeclared(Analyzer *analyzer, const AstNode *name, bool as_type) {
    if (!sema_should_report_unknown(analyzer, name->text))
        return;
    Context *context = analyzer->context;
    diag_report(context, ERROR_UNDECLARED, name->span,
                as_type ? "unknown type '%s'" : "'%s' is not declared", name->text);
    if (analyzer->failures > MOST_SUGGESTIONS)
        return;
    const char *hint = hint_for(name->text, as_type);
    const Symbol *owner = analyzer->query ? owner_of(analyzer, name->text) : NULL;
    if (hint)
        diag_note(context, NOWHERE, "%s", hint);
    else if (owner)
        suggest_owner(analyzer, owner, name);
    else if (analyzer->template && name_table_find(&analyzer->template->locations, name->text))
        diag_note(context, NOWHERE, "'%s' is a location, which only a query can test", name->text);
    else
        suggest_symbol(analyzer, name->text, as_type);
}

NameEntry *name_table_find(const NameTable *table, Name name) {
    return map_get(&table->by_name, name);
}

static const char *noun_of(DefinitionKind kind) {
    static const char *const nouns[] = {
        [DEFINITION_FIELD] = "field",
        [DEFINITION_LOCATION] = "location",
        [DEFINITION_LABEL] = "label",
        [DEFINITION_ACTION] = "action",
        [DEFINITION_RULE] = "rule",
        [DEFINITION_RULE_VARIABLE] = "variable",
        [DEFINITION_MODE] = "mode",
        [DEFINITION_SCENARIO] = "scenario",
        [DEFINITION_MODULE] = "module",
        [DEFINITION_PLACE] = "place",
        [DEFINITION_TRANSITION] = "transition",
        [DEFINITION_CONFIGURATION] = "configuration",
        [DEFINITION_TOOL] = "tool",
        [DEFINITION_MACHINE] = "machine",
        [DEFINITION_SETUP] = "setup",
        [DEFINITION_PART] = "part",
        [DEFINITION_OPERATION] = "operation",
        [DEFINITION_QUERY] = "query",
    };
    return nouns[kind] ? nouns[kind] : "";
}

NameEntry *name_table_declare(Analyzer *analyzer, NameTable *table, const AstNode *name,
                              DefinitionKind kind, void *value) {
    const NameEntry *earlier = name_table_find(table, name->text);
    if (earlier) {
        sema_report_duplicate(analyzer, name, noun_of(kind), earlier->span);
        return NULL;
    }
    NameEntry *entry = ARENA_NEW(analyzer->arena, NameEntry);
    *entry = (NameEntry){name->text, name->span, value, table->entries.count, NULL};
    SymbolIndex *index = analyzer->options->index;
    Definition *definition =
        index && kind != DEFINITION_UNKNOWN
            ? symbol_index_define(index, analyzer->arena, name->text, name->span, kind)
            : NULL;
    // Such a name is declared only while its owner is the model's latest automaton.
    if (definition && definition->kind >= DEFINITION_LOCATION &&
        definition->kind <= DEFINITION_OPERATION && !definition->owner)
        definition->owner = analyzer->model->automata.items[analyzer->model->automata.count - 1];
    entry->definition = definition;
    map_put(analyzer->arena, &table->by_name, name->text, entry);
    VEC_PUSH(analyzer->arena, table->entries, entry);
    return entry;
}

void name_table_offer(const Analyzer *analyzer, const NameTable *table, Suggestion *suggestion) {
    if (analyzer->failures <= MOST_SUGGESTIONS)
        FOR_EACH (const NameEntry *, entry, table->entries)
            suggestion_offer(suggestion, entry->name);
}

NameEntry *name_table_require(Analyzer *analyzer, const NameTable *table, const AstNode *name,
                              const char *what) {
    NameEntry *entry = name_table_resolve(analyzer, table, name);
    if (!entry && sema_should_report_unknown(analyzer, name->text)) {
        diag_report(analyzer->context, ERROR_UNDECLARED, name->span, "there is no %s '%s'", what,
                    name->text);
        Suggestion suggestion = {.typed = name->text};
        name_table_offer(analyzer, table, &suggestion);
        diag_suggest(analyzer->context, &suggestion);
    }
    return entry;
}
