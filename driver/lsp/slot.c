#include "driver/lsp/slot.h"

#include "driver/lsp/clauses.h"
#include "support/diag.h"

#include <ctype.h>

enum { LONGEST_CHAIN = 64 }; // of dots and indices that is followed

#define VALUE_WORDS "true false not forall exists sum "

// ---- The tokens of the item before the cursor

typedef struct ItemScan {
    const LspLayout *layout;
    LspBlockKind kind;
    const LspClause *clause;
    uint32_t clause_token; // after which the clause starts
    bool after_operand;
    bool declares;
    uint32_t open[LONGEST_CHAIN]; // the first brackets that are still open
    size_t depth;
} ItemScan;

static bool is_one_of(const LspLayout *layout, uint32_t token, const char *const *spellings) {
    while (*spellings && !lsp_token_is(layout, token, *spellings))
        spellings++;
    return *spellings != NULL;
}
#define IS_ONE_OF(layout, token, ...) is_one_of(layout, token, (const char *[]){__VA_ARGS__, NULL})

// A word of .dta is a keyword only where no name could stand.
static const LspClause *clause_opened_by(const ItemScan *scan, uint32_t token, uint32_t end) {
    const LspLayout *layout = scan->layout;
    bool is_first = layout->nesting[token].item == token;
    bool may_be_keyword = is_first || scan->after_operand ||
                          (scan->clause->stands_alone && scan->clause_token + 1 == token);
    bool is_name = token < end && is_first && IS_ONE_OF(layout, token + 1, "->", ",", "=", ":") &&
                   !lsp_token_is(layout, token, "query");
    if (lsp_token_is_word(layout, token) && (!may_be_keyword || is_name || scan->depth))
        return NULL;
    return lsp_clause_of(layout, token, scan->kind);
}

// Whether it ends an operator that looks like an operand, such as `AF[0,4]` or `forall (i : T)`.
static bool ends_prefix(const ItemScan *scan, uint32_t token) {
    const LspLayout *layout = scan->layout;
    uint32_t opener = layout->nesting[token].opener, word = opener ? opener - 1 : token;
    if (lsp_token_mark(layout, token) == ')')
        return opener && lsp_token_binds(layout, opener + 1);
    return scan->kind == LSP_IN_FORMULA && lsp_token_mark(layout, word - 1) != '.' &&
           IS_ONE_OF(layout, word, "EX", "AX", "EF", "AF", "EG", "AG", "U", "W", "within",
                     "expect");
}

static void scan_token(ItemScan *scan, uint32_t token, uint32_t end) {
    static const LspClause declarators = {.keyword = ""};
    const LspLayout *layout = scan->layout;
    char mark = lsp_token_mark(layout, token);
    const LspClause *opened = clause_opened_by(scan, token, end);
    bool is_operand = lsp_token_is_word(layout, token) ||
                      IS_ONE_OF(layout, token, "true", "false") ||
                      isdigit((unsigned char)layout->text[layout->tokens.items[token].begin]);
    if (mark == ':' && scan->kind == LSP_IN_FILE && !scan->depth &&
        lsp_token_is(layout, layout->nesting[token].item, "query")) {
        scan->kind = LSP_IN_FORMULA;
        opened = lsp_clause_at_start(scan->kind);
    }
    bool is_type = IS_ONE_OF(layout, token, "int", "bool", "clock", "chan", "void", "scalar");
    bool follows_type = is_operand && token == layout->nesting[token].item + 1 &&
                        scan->after_operand && scan->kind != LSP_IN_FORMULA;
    if (opened && !scan->depth) {
        scan->clause = opened;
        scan->clause_token = token;
    } else if (!scan->depth && (follows_type || (is_type && !lsp_token_binds(layout, token - 2)))) {
        scan->clause = &declarators;
        scan->declares = true;
    }
    if (mark == '(' || mark == '[' || mark == '{') {
        if (scan->depth < LONGEST_CHAIN)
            scan->open[scan->depth] = token;
        scan->depth++;
    }
    bool closes = mark == ')' || mark == ']' || mark == '}';
    scan->depth -= closes && scan->depth;
    bool is_postfix = IS_ONE_OF(layout, token, "++", "--", "'") ||
                      ((mark == '!' || mark == '?') && scan->clause->variables == TYPE_CHANNEL);
    bool is_any_source = mark == '*' && !scan->after_operand;
    scan->after_operand =
        !opened && !ends_prefix(scan, token) &&
        (is_operand || is_type || closes || is_any_source || (is_postfix && scan->after_operand));
}

static ItemScan scan_item(const LspLayout *layout, LspCursor cursor) {
    ItemScan scan = {.layout = layout, .kind = lsp_block_kind(layout, cursor.block)};
    scan.clause = lsp_clause_at_start(scan.kind);
    for (uint32_t token = cursor.item; token && token <= cursor.before; token++)
        scan_token(&scan, token, cursor.before);
    return scan;
}

// ---- What a name or a chain such as `P(1).queue[2]` stands for

typedef struct Meaning {
    const Definition *definition;
    const Automaton *automaton;
    const Type *type;
} Meaning;

static LspSlot slot_within(LspAnalysis *analysis, LspFile *file, uint32_t offset, size_t depth);

static const Definition *indexed_at(LspAnalysis *analysis, LspFile *file, uint32_t token) {
    uint32_t begin =
        file->source->base + lsp_file_layout(analysis, file)->tokens.items[token].begin;
    const Occurrence *occurrence = symbol_index_find(&analysis->index, begin);
    return occurrence && occurrence->span.begin == begin ? occurrence->definition : NULL;
}

static Meaning meaning_of_definition(const Definition *definition) {
    if (!definition)
        return (Meaning){0};
    return (Meaning){definition, definition->automaton,
                     definition->variable   ? definition->variable->type
                     : definition->function ? definition->function->result
                                            : NULL};
}

// A field of the IR does not say where it is declared, so it is found only if its name is unique.
static Meaning meaning_of_field(const LspAnalysis *analysis, const Type *record, Name name) {
    Meaning meaning = {0};
    FOR_EACH (Field, field, record->fields)
        if (field.name == name)
            meaning.type = field.type;
    size_t count = 0;
    FOR_EACH (const Definition *, definition, analysis->index.definitions)
        if (meaning.type && definition->kind == DEFINITION_FIELD && definition->name == name)
            meaning.definition = count++ ? NULL : definition;
    return meaning;
}

static Meaning meaning_of(LspAnalysis *analysis, LspFile *file, uint32_t token, size_t depth) {
    const LspLayout *layout = lsp_file_layout(analysis, file);
    if (depth > LONGEST_CHAIN || token >= layout->tokens.count)
        return (Meaning){0};
    if (layout->nesting[token].opener) {
        Meaning whole = meaning_of(analysis, file, layout->nesting[token].opener - 1, depth + 1);
        if (lsp_token_mark(layout, token) == ']' && whole.type)
            whole.type = whole.type->element;
        return whole;
    }
    if (!lsp_token_is_word(layout, token))
        return (Meaning){0};
    const Definition *found = indexed_at(analysis, file, token);
    if (found && found->kind != DEFINITION_FIELD)
        return meaning_of_definition(found);
    Name name = lsp_token_name(&analysis->context, layout, token);
    LspSlot slot = slot_within(analysis, file, layout->tokens.items[token].begin, depth + 1);
    if (slot.record)
        return meaning_of_field(analysis, slot.record, name);
    FOR_EACH (const Definition *, definition, analysis->index.definitions)
        if (definition->name == name && (!found || definition->depth >= found->depth) &&
            lsp_slot_accepts(analysis, &slot, definition))
            found = definition;
    return meaning_of_definition(found);
}

const Definition *lsp_resolve(LspAnalysis *analysis, LspFile *file, uint32_t token) {
    if (!lsp_token_is_word(lsp_file_layout(analysis, file), token))
        return NULL;
    const Definition *indexed = indexed_at(analysis, file, token);
    return indexed || !diag_failed(&analysis->context)
               ? indexed
               : meaning_of(analysis, file, token, 0).definition;
}

// ---- Slots

typedef struct SlotSearch {
    LspAnalysis *analysis;
    const LspLayout *layout;
    ItemScan scan;
    LspSlot slot;
    size_t depth;
    uint32_t head; // of the item of the file that the cursor is in
} SlotSearch;

static Meaning meaning_at(const SlotSearch *search, uint32_t token) {
    return meaning_of(search->analysis, search->slot.file, token, search->depth);
}

static const char *words_of_process(Arena *arena, const Automaton *automaton) {
    return arena_format(arena, "%s%s%s%s", automaton->rules.count ? "cfg has " : "",
                        automaton->actions.count ? "running " : "",
                        automaton->modes ? "since " : "",
                        automaton->plant ? "done cost time " : "");
}

static void fill_member(SlotSearch *search) {
    LspSlot *slot = &search->slot;
    const ItemScan *scan = &search->scan;
    Meaning whole = meaning_at(search, slot->cursor.before - 1);
    slot->is_member = true;
    if (whole.type && whole.type->kind == TYPE_STRUCT)
        slot->record = whole.type;
    if (whole.definition && whole.definition->kind == DEFINITION_MACHINE) {
        slot->kinds = LSP_KIND(SETUP);
        slot->machine = lsp_file_token(search->analysis, slot->file, whole.definition->span);
        while (lsp_token_mark(search->layout, slot->machine) != '{' &&
               slot->machine < search->layout->tokens.count)
            slot->machine++;
    }
    if (!whole.automaton)
        return;
    slot->owner = whole.automaton;
    uint32_t call = scan->depth && scan->depth <= LONGEST_CHAIN ? scan->open[scan->depth - 1] : 0;
    if (lsp_token_is(search->layout, call - 1, "maximal")) {
        slot->kinds = LSP_KIND(ACTION);
    } else if (scan->kind == LSP_IN_FILE) {
        slot->kinds = LSP_KIND(CONFIGURATION);
    } else {
        slot->kinds = LSP_VALUES | LSP_KIND(LOCATION) | LSP_KIND(MODE) | LSP_KIND(PLACE) |
                      LSP_KIND(CONFIGURATION);
        slot->words = words_of_process(&search->analysis->context.arena, whole.automaton);
    }
}

// Returns the token of what a query is `on`, or 0.
static uint32_t subject_of(const SlotSearch *search) {
    const LspLayout *layout = search->layout;
    uint32_t token = search->head + 1;
    token += !lsp_token_is(layout, token, "on");
    if (layout->is_query_file || !lsp_token_is(layout, token, "on"))
        return 0;
    return token + (lsp_token_is(layout, token + 1, "each") ? 2 : 1);
}

static const Automaton *subject_net(const SlotSearch *search) {
    uint32_t token = subject_of(search);
    const Automaton *subject =
        token < search->slot.cursor.before ? meaning_at(search, token).automaton : NULL;
    return subject && subject->net ? subject : NULL;
}

// Returns false unless it is the argument of a function that takes a name.
static bool fill_argument(SlotSearch *search) {
    static const struct {
        const char *function;
        uint32_t kinds;
    } takers[] = {{"has", LSP_KIND(LABEL)},
                  {"running", LSP_KIND(ACTION)},
                  {"since", LSP_KIND(MODE)},
                  {"age", LSP_KIND(PLACE)}};
    LspSlot *slot = &search->slot;
    uint32_t callee = slot->cursor.before - 1;
    for (size_t i = 0; i < COUNT_OF(takers); i++) {
        if (!lsp_token_is(search->layout, callee, takers[i].function) ||
            meaning_at(search, callee).definition)
            continue;
        if (lsp_token_mark(search->layout, callee - 1) == '.')
            slot->owner = meaning_at(search, callee - 2).automaton;
        slot->kinds = takers[i].kinds;
        return true;
    }
    return false;
}

static void fill_value(SlotSearch *search, const char *words) {
    LspSlot *slot = &search->slot;
    const ItemScan *scan = &search->scan;
    bool in_formula = scan->kind == LSP_IN_FORMULA, on_net = slot->owner && slot->owner->net;
    bool instantiates = scan->kind == LSP_IN_FILE && !scan->depth && !scan->declares &&
                        scan->clause == lsp_clause_at_start(LSP_IN_FILE);
    slot->kinds |= instantiates ? 0 : LSP_VALUES;
    if (in_formula || instantiates)
        slot->kinds |= LSP_KIND(AUTOMATON) | LSP_KIND(INSTANCE);
    if (on_net)
        slot->kinds |= LSP_KIND(PLACE) | LSP_KIND(CONFIGURATION);
    // Parameters and the sizes of arrays have types in them.
    bool takes_types = scan->depth && (scan->declares || scan->kind == LSP_IN_FILE);
    slot->kinds |= takes_types ? LSP_KIND(TYPE) : 0;
    if (instantiates)
        return;
    Buffer all = {0};
    buffer_printf(&all, "%s" VALUE_WORDS, words ? words : "");
    buffer_puts(&all, in_formula ? "deadlock " : "");
    buffer_puts(&all, in_formula && subject_of(search) ? "EX AX EF AF EG AG " : "");
    buffer_puts(&all, on_net ? "age " : in_formula && subject_of(search) ? "maximal " : "");
    buffer_puts(&all, scan->kind == LSP_IN_SCENARIO ? "since " : "");
    buffer_puts(&all, slot->owner && slot->owner->rules.count ? "has " : "");
    buffer_puts(&all, takes_types ? "const int bool clock chan urgent broadcast " : "");
    slot->words = buffer_finish(&all, &search->analysis->context.arena);
}

static void fill_slot(SlotSearch *search) {
    LspSlot *slot = &search->slot;
    const LspLayout *layout = search->layout;
    const ItemScan *scan = &search->scan;
    const LspClause *clause = scan->clause;
    uint32_t before = slot->cursor.item ? slot->cursor.before : 0;
    char mark = lsp_token_mark(layout, before);
    bool is_first = before == scan->clause_token;
    bool is_further = !scan->depth && (mark == ',' || mark == ':' || mark == '<') &&
                      (mark != '<' || IS_ONE_OF(layout, scan->clause_token, "system", "priority"));
    if (mark == '.') {
        fill_member(search);
    } else if (mark == '(' && fill_argument(search)) {
        return;
    } else if (mark == ':' && lsp_token_binds(layout, before - 1) && scan->kind != LSP_IN_NET) {
        slot->kinds = LSP_KIND(TYPE);
        slot->words = "int ";
    } else if (scan->after_operand && (scan->kind != LSP_IN_CODE || mark != ')')) {
        slot->words = scan->depth ? NULL : clause->later_words;
    } else if (IS_ONE_OF(layout, before, "->", "-u->")) {
        slot->kinds = clause->target;
    } else if (is_first || is_further) {
        slot->kinds = is_first ? clause->first : clause->further;
        slot->variables = clause->variables;
        slot->words = is_first ? clause->first_words : NULL;
        if (slot->kinds == LSP_VALUES)
            fill_value(search, slot->words);
    } else if (!IS_ONE_OF(layout, scan->clause_token, "needs", "reaches")) {
        bool starts_statement = scan->kind == LSP_IN_CODE && !scan->depth &&
                                (mark == ')' || lsp_token_is(layout, before, "else"));
        fill_value(search, starts_statement ? "if for while do return assert " : NULL);
    }
}

static LspSlot slot_within(LspAnalysis *analysis, LspFile *file, uint32_t offset, size_t depth) {
    const LspLayout *layout = lsp_file_layout(analysis, file);
    LspCursor cursor = lsp_cursor_at(layout, offset);
    SlotSearch search = {analysis,
                         layout,
                         scan_item(layout, cursor),
                         {.file = file, .cursor = cursor, .machine = cursor.block},
                         depth,
                         cursor.item};
    for (uint32_t block = cursor.block; block; block = layout->nesting[block].block)
        search.head = layout->nesting[block].item;
    bool in_formula = search.scan.kind == LSP_IN_FORMULA;
    const Definition *owner = cursor.block ? indexed_at(analysis, file, search.head + 1) : NULL;
    search.slot.owner = in_formula ? subject_net(&search) : owner ? owner->automaton : NULL;
    search.slot.sees_all_globals = in_formula || IS_ONE_OF(layout, search.head, "system", "query");
    fill_slot(&search);
    return search.slot;
}

LspSlot lsp_slot_at(LspAnalysis *analysis, LspFile *file, uint32_t offset) {
    return slot_within(analysis, file, offset, 0);
}

// An automaton is copied for the kinds of its channels, and a copy keeps the span.
static bool is_owned_by(const Definition *definition, const Automaton *owner) {
    return owner && definition->owner && definition->owner->span.begin == owner->span.begin;
}

bool lsp_slot_accepts(LspAnalysis *analysis, const LspSlot *slot, const Definition *definition) {
    DefinitionKind kind = definition->kind;
    if (!(slot->kinds & 1U << kind))
        return false;
    if (definition->variable && slot->variables != TYPE_ERROR &&
        !type_contains(definition->variable->type, slot->variables))
        return false;
    const Source *source = slot->file->source;
    const LspLayout *layout = slot->file->layout;
    bool is_here = definition->span.begin - source->base <= source->length;
    uint32_t token = is_here ? lsp_file_token(analysis, slot->file, definition->span) : 0;
    bool in_scope = token && lsp_cursor_in_scope_of(layout, slot->cursor, token);
    if (kind == DEFINITION_SETUP)
        return token && layout->nesting[token].block == slot->machine;
    if (kind == DEFINITION_RULE_VARIABLE || kind == DEFINITION_OPERATION)
        return in_scope;
    if (kind >= DEFINITION_LOCATION)
        return is_owned_by(definition, slot->owner);
    bool is_member = definition->depth == 2 && definition->owner;
    if (slot->is_member || is_member)
        return is_member && is_owned_by(definition, slot->owner) && (slot->is_member || in_scope);
    bool is_earlier = token <= slot->cursor.before;
    return definition->depth > 1 ? in_scope && is_earlier : is_earlier || slot->sees_all_globals;
}
