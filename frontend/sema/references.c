// Name lookups that also record the use in the cross-reference index, if the caller asked for one.
#include "frontend/sema/analyzer.h"

static void record_use(const Analyzer *analyzer, const AstNode *name,
                       const Definition *definition) {
    // A name has a definition only if there is an index.
    if (definition)
        symbol_index_use(analyzer->options->index, analyzer->arena, name->span, definition);
}

Symbol *symbol_resolve(const Analyzer *analyzer, const AstNode *name) {
    Symbol *symbol = symbol_find(analyzer, name->text);
    if (symbol)
        record_use(analyzer, name, symbol->definition);
    return symbol;
}

NameEntry *name_table_resolve(const Analyzer *analyzer, const NameTable *table,
                              const AstNode *name) {
    NameEntry *entry = name_table_find(table, name->text);
    if (entry)
        record_use(analyzer, name, entry->definition);
    return entry;
}

static void describe_symbol(Definition *definition, const Symbol *symbol) {
    static const DefinitionKind kinds[] = {
        [SYMBOL_INVALID] = DEFINITION_UNKNOWN,   [SYMBOL_VARIABLE] = DEFINITION_VARIABLE,
        [SYMBOL_TYPE] = DEFINITION_TYPE,         [SYMBOL_FUNCTION] = DEFINITION_FUNCTION,
        [SYMBOL_BUILTIN] = DEFINITION_FUNCTION,  [SYMBOL_AUTOMATON] = DEFINITION_AUTOMATON,
        [SYMBOL_INSTANCE] = DEFINITION_INSTANCE, [SYMBOL_CHART] = DEFINITION_CHART,
    };
    // A broken symbol may still show what it was declared as.
    definition->kind = symbol->variable   ? DEFINITION_VARIABLE
                       : symbol->function ? DEFINITION_FUNCTION
                                          : kinds[symbol->kind];
    definition->variable = symbol->variable;
    definition->type = symbol->type.type;
    definition->function = symbol->function;
    definition->automaton = symbol->template ? symbol->template->automaton : NULL;
}

void references_finish(Analyzer *analyzer) {
    if (!analyzer->options->index)
        return;
    // A symbol is filled in after it is declared, so its definition is described only now.
    FOR_EACH (const Symbol *, symbol, analyzer->indexed_symbols)
        if (symbol->definition->kind == DEFINITION_UNKNOWN)
            describe_symbol(symbol->definition, symbol);
    symbol_index_finish(analyzer->options->index);
}
