// The cross-reference index of a model: where each name is defined, and which definition each of
// its uses resolves to. An editor needs it for "go to definition", "find references" and renaming.
//
// A use is missing if it resolves to nothing, if it lies in text that error recovery skipped, or if
// an error made the analysis pass over it, as it does the arguments of an undeclared function. An
// event of a modes block has no declaration, so the first edge that has it defines it.
#ifndef DTAC_FRONTEND_SYMBOL_INDEX_H
#define DTAC_FRONTEND_SYMBOL_INDEX_H

#include "ir/model.h"

typedef enum DefinitionKind {
    DEFINITION_UNKNOWN, // its declaration has an error that hides its kind
    DEFINITION_VARIABLE,
    DEFINITION_TYPE,
    DEFINITION_FUNCTION,
    DEFINITION_AUTOMATON, // also a modes block, a net or a plant
    DEFINITION_INSTANCE,
    DEFINITION_CHART,
    DEFINITION_FIELD,
    // From here to DEFINITION_OPERATION, a definition always has an owner.
    DEFINITION_LOCATION,
    DEFINITION_LABEL,
    DEFINITION_ACTION,
    DEFINITION_RULE,
    DEFINITION_RULE_VARIABLE,
    DEFINITION_MODE,
    DEFINITION_EVENT,
    DEFINITION_SCENARIO,
    DEFINITION_MODULE,
    DEFINITION_PLACE,
    DEFINITION_TRANSITION,
    DEFINITION_CONFIGURATION,
    DEFINITION_TOOL,
    DEFINITION_MACHINE,
    DEFINITION_SETUP,
    DEFINITION_PART,
    DEFINITION_OPERATION,
    DEFINITION_QUERY,
} DefinitionKind;

typedef struct Definition {
    Name name;
    Span span; // of the name; nowhere if it is predeclared
    DefinitionKind kind;
    // At most one of these is set, as the kind says. A predeclared function has none.
    const Variable *variable;
    const Type *type;
    const Function *function;
    const Automaton *automaton; // also the one under an instance

    const Automaton *owner; // the automaton, modes block, net or plant that it is in, or NULL
    // The number of scopes around a variable, type, function, automaton or instance: 0 if it is
    // predeclared, 1 if it is global, and 2 for a member of its owner. It is 0 for other kinds.
    size_t depth;
} Definition;

// A name in the text. It is the definition itself if the two have the same span, and else a use.
typedef struct Occurrence {
    Span span;
    const Definition *definition;
} Occurrence;

// A zeroed SymbolIndex is empty. What is added to it lives in the context's arena.
typedef struct SymbolIndex {
    VEC(Definition *) definitions; // in the order in which they were analysed
    VEC(Occurrence *) occurrences; // one for each span; sorted once the index is finished
    Map occurrence_by_offset;
} SymbolIndex;

// Returns the occurrence whose span contains the offset or ends at it, or NULL. The index must be
// finished, as it is when the front end returns.
const Occurrence *symbol_index_find(const SymbolIndex *index, uint32_t offset);

// The front end builds the index with the rest. It analyses some text more than once, so a span
// keeps its first definition and its last use.

// Returns the new definition or the earlier one at that span. Returns NULL if the span is that of
// another name, which is so for a name that the compiler made up.
Definition *symbol_index_define(SymbolIndex *index, Arena *arena, Name name, Span span,
                                DefinitionKind kind);
void symbol_index_use(SymbolIndex *index, Arena *arena, Span span, const Definition *definition);
void symbol_index_finish(SymbolIndex *index);

#endif
