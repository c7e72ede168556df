#include "driver/lsp/clauses.h"

// The rows leave out the members that are zero.
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

#define IN(kind) (1U << LSP_IN_##kind)
#define K LSP_KIND

enum {
    STEPS = IN(AUTOMATON) | IN(RULE) | IN(MODES) | IN(LABELS) | IN(BRANCHES) | IN(SCENARIO),
    AUTOMATA = IN(AUTOMATON) | IN(MODES),
    NETS = IN(NET) | IN(NET_RULE),
    PLANTS = IN(PLANT) | IN(MACHINE) | IN(PART),
    ANYWHERE = (IN(FORMULA) << 1) - 1,

    VALUES = LSP_VALUES,
    LOCATIONS = K(LOCATION) | K(RULE_VARIABLE) | K(MODE),
    EDGES = K(LABEL) | LOCATIONS,
    TIMED = K(ACTION) | K(VARIABLE),
    NODES = K(PLACE) | K(TRANSITION),
    PROCESSES = K(AUTOMATON) | K(INSTANCE),
};

#define TYPES "int bool clock chan scalar struct void urgent broadcast "
#define DECLARATIONS TYPES "const meta typedef "
#define EDGE "select on when sync do start after cancel deadline eager delayable uncontrollable "
#define LINKS "event condition arc "
#define OPERATION "tool needs time on after "

// clang-format off
static const LspClause STARTS[] = {
    [LSP_IN_FILE] = {"", 0, K(TYPE), 0, 0,
                     DECLARATIONS "import automaton modes net plant system query "},
    [LSP_IN_AUTOMATON] = {"", 0, K(TYPE) | LOCATIONS, LOCATIONS, LOCATIONS,
                          DECLARATIONS "location initial committed action rule ", EDGE},
    [LSP_IN_RULE] = {"", 0, 0, 0, 0, "add remove keep forbid "},
    [LSP_IN_BRANCHES] = {"", 0, VALUES, LOCATIONS, 0, NULL, "do "},
    [LSP_IN_PROCESS] = {"", 0, K(TYPE), 0, 0, DECLARATIONS "state commit init trans "},
    [LSP_IN_LABELS] = {"", 0, 0, 0, 0, "select guard sync assign probability "},
    [LSP_IN_MODES] = {"", 0, K(TYPE) | LOCATIONS, LOCATIONS, LOCATIONS,
                      DECLARATIONS "mode initial final scenario forbid ", "on when sync do "},
    [LSP_IN_SCENARIO] = {"", 0, K(EVENT), 0, 0, NULL, "when eager delayable "},
    [LSP_IN_NET] = {"", 0, 0, 0, 0, "module place transition event condition initial rule "},
    [LSP_IN_NET_RULE] = {"", 0, 0, 0, 0, "add remove retime mark "},
    [LSP_IN_PLANT] = {"", 0, 0, 0, 0, "tool machine transfer part "},
    [LSP_IN_MACHINE] = {"", 0, 0, 0, 0, "tools setup change "},
    [LSP_IN_PART] = {"", 0, 0, 0, 0, "operation "},
    [LSP_IN_CODE] = {"", 0, VALUES | K(TYPE), VALUES, 0,
                     DECLARATIONS "if else for while do return assert true false "},
    [LSP_IN_FORMULA] = {"", 0, VALUES, VALUES, 0,
                        "A[] E<> A<> E[] sup inf bounds Pr simulate control ",
                        "and or imply expect within "},
};

static const LspClause CLAUSES[] = {
    {"const", ANYWHERE, K(TYPE), 0, 0, TYPES},
    {"meta", ANYWHERE, K(TYPE), 0, 0, TYPES},
    {"typedef", ANYWHERE, K(TYPE), 0, 0, TYPES},
    {"broadcast", ANYWHERE, 0, 0, 0, "chan "},
    {"priority", IN(FILE), K(VARIABLE), K(VARIABLE), 0, "default ", NULL, TYPE_CHANNEL},
    {"system", IN(FILE), PROCESSES, PROCESSES},
    {"automaton", IN(FILE)},
    {"process", IN(FILE)},
    {"modes", IN(FILE)},
    {"net", IN(FILE)},
    {"plant", IN(FILE)},
    {"query", IN(FILE), 0, 0, 0, NULL, "on ", .stands_alone = true},
    {"on", IN(FILE), PROCESSES, 0, 0, "zones regions each ", .stands_alone = true},
    {"each", IN(FILE), PROCESSES},

    {"initial", AUTOMATA, 0, 0, 0, "location mode urgent committed final ", .stands_alone = true},
    {"committed", AUTOMATA, 0, 0, 0, "location initial ", .stands_alone = true},
    {"urgent", IN(PROCESS), LOCATIONS, LOCATIONS, 0, "chan broadcast "},
    {"urgent", ANYWHERE, 0, 0, 0, "location chan broadcast initial ", .stands_alone = true},
    {"final", IN(MODES), 0, 0, 0, "mode initial ", .stands_alone = true},
    {"location", IN(AUTOMATON), 0, 0, 0, NULL, "invariant rate "},
    {"invariant", AUTOMATA, VALUES, VALUES, 0, NULL, "rate "},
    {"rate", AUTOMATA, VALUES, VALUES},
    {"action", IN(AUTOMATON), 0, 0, 0, NULL, "lasts "},
    {"lasts", IN(AUTOMATON), VALUES, 0, 0, NULL, "lasts "},
    {"rule", IN(AUTOMATON), 0, 0, 0, NULL, "at "},
    {"at", IN(AUTOMATON), LOCATIONS, LOCATIONS, 0, NULL, EDGE "first "},
    {"add", IN(RULE), LOCATIONS, LOCATIONS, LOCATIONS, NULL, EDGE},
    {"remove", IN(RULE), EDGES, EDGES, LOCATIONS, NULL, EDGE},
    {"keep", IN(RULE), EDGES, EDGES, LOCATIONS, NULL, EDGE},
    {"forbid", IN(RULE), EDGES, EDGES, LOCATIONS, NULL, EDGE},
    {"select", STEPS, 0, 0, 0, NULL, EDGE},
    {"on", STEPS, K(EVENT), 0, 0, NULL, EDGE},
    {"when", IN(SCENARIO), VALUES, 0, 0, NULL, "eager delayable "},
    {"when", STEPS, VALUES, VALUES, 0, NULL, EDGE},
    {"sync", STEPS, K(VARIABLE), 0, 0, NULL, EDGE, TYPE_CHANNEL},
    {"do", STEPS, VALUES, VALUES, 0, NULL, EDGE},
    {"start", STEPS, K(ACTION), 0, 0, NULL, EDGE "as "},
    {"as", STEPS, K(VARIABLE), 0, 0, NULL, EDGE, TYPE_CLOCK},
    {"after", STEPS, TIMED, TIMED, 0, NULL, EDGE, TYPE_CLOCK},
    {"cancel", STEPS, TIMED, TIMED, 0, NULL, EDGE, TYPE_CLOCK},
    {"deadline", STEPS, VALUES, 0, 0, NULL, EDGE},
    {"eager", STEPS, 0, 0, 0, EDGE, .stands_alone = true},
    {"delayable", STEPS, 0, 0, 0, EDGE, .stands_alone = true},
    {"uncontrollable", STEPS, 0, 0, 0, EDGE, .stands_alone = true},
    {"first", STEPS, 0, 0, 0, EDGE, .stands_alone = true},

    {"state", IN(PROCESS)},
    {"commit", IN(PROCESS), LOCATIONS, LOCATIONS},
    {"init", IN(PROCESS), LOCATIONS},
    {"trans", IN(PROCESS), LOCATIONS, LOCATIONS, LOCATIONS},
    {"guard", IN(LABELS), VALUES, VALUES},
    {"assign", IN(LABELS), VALUES, VALUES},
    {"probability", IN(LABELS), VALUES},

    {"mode", IN(MODES), 0, 0, 0, NULL, "rate "},
    {"forbid", IN(MODES), 0, 0, 0, "scenario ", .stands_alone = true},
    {"scenario", IN(MODES), 0, 0, 0, NULL, "from "},
    {"from", IN(MODES) | IN(NET), K(MODE) | K(CONFIGURATION), 0, 0, NULL, "to "},
    {"to", IN(MODES) | IN(NET), K(MODE) | K(CONFIGURATION), 0, 0, NULL, "when "},

    {"module", IN(NET)},
    {"place", IN(NET), 0, 0, 0, NULL, "marked "},
    {"transition", IN(NET), 0, K(PLACE), K(PLACE), NULL, "any "},
    {"initial", IN(NET), 0, 0, 0, "configuration ", .stands_alone = true},
    {"configuration", IN(NET), K(CONFIGURATION)},
    {"rule", IN(NET), 0, 0, 0, NULL, "from "},
    {"when", IN(NET), VALUES},
    {"event", NETS, K(TRANSITION), 0, K(TRANSITION)},
    {"condition", NETS, K(PLACE), 0, K(TRANSITION)},
    {"arc", NETS, NODES, 0, NODES},
    {"retime", IN(NET_RULE), K(PLACE), 0, K(TRANSITION)},
    {"mark", IN(NET_RULE), K(PLACE), K(PLACE)},
    {"add", IN(NET_RULE), 0, 0, 0, LINKS, .stands_alone = true},
    {"remove", IN(NET_RULE), 0, 0, 0, LINKS, .stands_alone = true},

    {"tool", IN(PLANT), 0, 0, 0, NULL, "cost "},
    {"machine", IN(PLANT), 0, 0, 0, NULL, "cost "},
    {"part", IN(PLANT)},
    {"transfer", IN(PLANT), K(MACHINE), 0, K(MACHINE), "cost time ", "cost time ",
     .stands_alone = true},
    {"tools", IN(MACHINE), K(TOOL), K(TOOL)},
    {"setup", IN(MACHINE), 0, 0, 0, NULL, "reaches cost time ", .stands_alone = true},
    {"reaches", IN(MACHINE)},
    {"change", IN(MACHINE), K(SETUP) | K(TOOL), 0, K(SETUP) | K(TOOL), "setup tool ", "cost time "},
    {"operation", IN(PART), 0, 0, 0, NULL, OPERATION},
    {"tool", IN(PART), K(TOOL), 0, 0, NULL, OPERATION},
    {"needs", IN(PART), 0, 0, 0, NULL, OPERATION},
    {"on", IN(PART), K(MACHINE), 0, 0, NULL, OPERATION},
    {"after", IN(PART), K(OPERATION), K(OPERATION), 0, NULL, OPERATION},
    {"time", IN(PART), VALUES, 0, 0, NULL, OPERATION},
    {"time", PLANTS, VALUES, 0, 0, NULL, "cost "},
    {"cost", PLANTS, VALUES, 0, 0, NULL, "time "},
};
// clang-format on

LspBlockKind lsp_block_kind(const LspLayout *layout, uint32_t block) {
    static const struct {
        const char *head;
        LspBlockKind kind;
    } blocks[] = {{"automaton", LSP_IN_AUTOMATON},
                  {"process", LSP_IN_PROCESS},
                  {"trans", LSP_IN_LABELS},
                  {"modes", LSP_IN_MODES},
                  {"scenario", LSP_IN_SCENARIO},
                  {"forbid", LSP_IN_SCENARIO},
                  {"net", LSP_IN_NET},
                  {"module", LSP_IN_NET},
                  {"plant", LSP_IN_PLANT},
                  {"machine", LSP_IN_MACHINE},
                  {"part", LSP_IN_PART},
                  {"query", LSP_IN_FORMULA}};
    if (layout->is_query_file)
        return LSP_IN_FORMULA;
    if (!block)
        return LSP_IN_FILE;
    if (lsp_token_is(layout, block - 1, "->"))
        return LSP_IN_BRANCHES;
    uint32_t head = layout->nesting[block].item, outer = layout->nesting[block].block;
    if (lsp_token_is(layout, head, "rule")) {
        uint32_t owner = layout->nesting[outer].item;
        bool in_net = lsp_token_is(layout, owner, "net") || lsp_token_is(layout, owner, "module");
        return in_net ? LSP_IN_NET_RULE : LSP_IN_RULE;
    }
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        if (lsp_token_is(layout, head, blocks[i].head))
            return blocks[i].kind;
    return LSP_IN_CODE;
}

const LspClause *lsp_clause_at_start(LspBlockKind kind) {
    return &STARTS[kind];
}

const LspClause *lsp_clause_of(const LspLayout *layout, uint32_t token, LspBlockKind kind) {
    for (size_t i = 0; i < COUNT_OF(CLAUSES); i++)
        if ((CLAUSES[i].blocks & 1U << kind) && lsp_token_is(layout, token, CLAUSES[i].keyword))
            return &CLAUSES[i];
    return NULL;
}
