// The outline of a document: what it declares outside functions, and its queries.
#include "driver/lsp/request.h"

typedef struct OutlineEntry {
    const Definition *definition;
    Span name, whole;
    bool has_body;
} OutlineEntry;
typedef VEC(OutlineEntry) OutlineEntries;

enum { DEEPEST_OUTLINE = 8 };

static bool is_listed(const Definition *definition) {
    bool is_local = definition->depth > (definition->owner ? 2U : 1U);
    return !is_local && definition->kind != DEFINITION_FIELD &&
           definition->kind != DEFINITION_RULE_VARIABLE;
}

static void add_definition(LspRequest *request, OutlineEntries *entries, Occurrence occurrence) {
    LspAnalysis *analysis = &request->analysis;
    const Definition *definition = occurrence.definition;
    if (!definition || definition->span.begin != occurrence.span.begin || !is_listed(definition) ||
        lsp_file_of(analysis, occurrence.span) != request->file)
        return;
    uint32_t token = lsp_file_token(analysis, request->file, occurrence.span);
    if (!token)
        return;
    const LspLayout *layout = request->file->layout;
    uint32_t first = layout->nesting[token].item, last = layout->nesting[first].last;
    OutlineEntry entry = {definition, occurrence.span, occurrence.span, false};
    // A name such as a parameter's stands in the item of another definition.
    bool heads_item = definition->kind != DEFINITION_EVENT &&
                      !layout->nesting[token].in_parentheses &&
                      definition->kind != DEFINITION_CONFIGURATION;
    if (heads_item)
        entry.whole = lsp_file_span(request->file, layout->tokens.items[first].begin,
                                    layout->tokens.items[last].end);
    entry.has_body = heads_item && lsp_token_mark(layout, last) == '}';
    VEC_PUSH(&analysis->context.arena, *entries, entry);
}

// A query whose name is not written, or only in a comment, is not in the index.
static void add_query(LspRequest *request, OutlineEntries *entries, const Query *query) {
    Arena *arena = &request->analysis.context.arena;
    if ((query->named && !query->named_in_comment) ||
        lsp_file_of(&request->analysis, query->span) != request->file)
        return;
    Definition *definition = ARENA_NEW(arena, Definition);
    *definition = (Definition){.name = query->name, .span = query->span, .kind = DEFINITION_QUERY};
    VEC_PUSH(arena, *entries, (OutlineEntry){definition, query->span, query->span, false});
}

static int by_position(const void *first, const void *second) {
    const OutlineEntry *left = first, *right = second;
    return (left->name.begin > right->name.begin) - (left->name.begin < right->name.begin);
}

// Writes the entries from `next` on that lie in the parent, and returns the one after them.
static size_t put_entries(LspRequest *request, const OutlineEntries *entries, size_t next,
                          const OutlineEntry *parent) {
    JsonWriter *json = &request->json;
    while (next < entries->count &&
           (!parent || entries->items[next].name.begin < parent->whole.end)) {
        const OutlineEntry *entry = &entries->items[next++];
        LspKindNames names = lsp_kind_names(entry->definition);
        json_open_object(json, NULL);
        json_string(json, "name", entry->definition->name);
        json_integer(json, "kind", names.symbol_kind);
        if (!request->nests_symbols) {
            lsp_file_put_location(json, "location", request->file, entry->whole);
            const Automaton *owner = entry->definition->owner;
            json_optional_string(json, "containerName", owner ? owner->name : NULL);
        } else {
            json_string(json, "detail", names.noun);
            lsp_range_put(json, "range", lsp_file_range(request->file, entry->whole));
            lsp_range_put(json, "selectionRange", lsp_file_range(request->file, entry->name));
        }
        if (request->nests_symbols && entry->has_body && json->depth < 2 * DEEPEST_OUTLINE) {
            json_open_array(json, "children");
            next = put_entries(request, entries, next, entry);
            json_close(json);
        }
        json_close(json);
    }
    return next;
}

void lsp_outline(LspRequest *request) {
    OutlineEntries entries = {0};
    if (lsp_request_read(request)) {
        FOR_EACH (const Occurrence *, occurrence, request->analysis.index.occurrences)
            add_definition(request, &entries, *occurrence);
        FOR_EACH (const Query *, query, request->analysis.model->queries)
            add_query(request, &entries, query);
    }
    if (entries.count)
        qsort(entries.items, entries.count, sizeof *entries.items, by_position);
    json_open_array(&request->json, NULL);
    put_entries(request, &entries, 0, NULL);
    json_close(&request->json);
}
