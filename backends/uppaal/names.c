#include "backends/uppaal/names.h"

#include <stdlib.h>
#include <string.h>

// Both lists are in strcmp's order. A word that only queries reserve counts too, since a query
// could not mention what it names.
// clang-format off
static const char *const keywords[] = {
    "IO", "Pmax", "Pr", "X", "after_update", "and", "assert", "assign", "before_update", "bool",
    "bounds", "branchpoint", "break", "broadcast", "case", "chan", "clock", "commit", "const",
    "continue", "control", "control_t", "deadlock", "default", "do", "double", "dynamic", "else",
    "exists", "exit", "false", "for", "forall", "foreach", "gantt", "guard", "hybrid", "if",
    "imitate", "imply", "import", "inf", "init", "int", "loadStrategy", "location", "maxE",
    "maxPr", "meta", "minE", "minPr", "not", "numOf", "or", "priority", "probability", "process",
    "progress", "query", "return", "sat", "saveStrategy", "scalar", "select", "simulate",
    "simulation", "spawn", "state", "strategy", "string", "struct", "sum", "sup", "switch", "sync",
    "system", "trans", "true", "typedef", "under", "urgent", "void", "while", "xor",
};
static const char *const predeclared[] = {
    "DBL_MAX", "DBL_MIN", "FLT_MAX", "FLT_MIN", "INT16_MAX", "INT16_MIN", "INT32_MAX", "INT32_MIN",
    "INT8_MAX", "INT8_MIN", "M_1_PI", "M_2_PI", "M_2_SQRTPI", "M_E", "M_LN10", "M_LN2", "M_LOG10E",
    "M_LOG2E", "M_PI", "M_PI_2", "M_PI_4", "M_SQRT1_2", "M_SQRT2", "UINT16_MAX", "UINT8_MAX",
    "int16_t", "int32_t", "int8_t", "uint16_t", "uint8_t",
};
// clang-format on

static int compare_word(const void *word, const void *entry) {
    return strcmp(word, *(const char *const *)entry);
}

static bool is_reserved(const char *word, NameRole role) {
    // The letters of path formulas may name anything but a type.
    if (role == ROLE_TYPE && strlen(word) == 1 && strchr("AEMRUW", word[0]))
        return true;
    for (int builtin = 0; builtin < BUILTIN_COUNT; builtin++)
        if (strcmp(word, builtin_info((Builtin)builtin)->name) == 0)
            return true;
    return bsearch(word, keywords, COUNT_OF(keywords), sizeof *keywords, compare_word) ||
           bsearch(word, predeclared, COUNT_OF(predeclared), sizeof *predeclared, compare_word);
}

Printer uppaal_printer(Model *model, Buffer *out) {
    Printer printer = {.model = model, .out = out, .dialect = DIALECT_UPPAAL};
    printer_choose_names(&printer,
                         &(NameRules){.is_reserved = is_reserved, .types_stand_apart = true});
    return printer;
}
