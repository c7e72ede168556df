// Completion. The unfinished item at the cursor is blanked out before the model is read, so that
// error recovery does not take the next item with it.
#include "driver/lsp/request.h"
#include "driver/lsp/slot.h"
#include "support/base/save.h"

#include <ctype.h>
#include <sys/stat.h>

// The numbers are those of CompletionItemKind.
enum { ITEM_VARIABLE = 6, ITEM_MODULE = 9, ITEM_KEYWORD = 14, ITEM_FILE = 17, ITEM_FOLDER = 19 };
// Items are sorted by these, and then by name.
typedef enum Rank { RANK_LABEL, RANK_LOCAL, RANK_GLOBAL, RANK_KEYWORD, RANK_PREDECLARED } Rank;

typedef struct Completion {
    LspRequest *request;
    Context *context;
    LspLayout *layout;      // of the text as it is
    uint32_t begin, offset; // of what has been typed of the name
    Map offered;
} Completion;

static void put_item(Completion *completion, const char *label, int kind, Rank rank,
                     const Definition *definition) {
    LspRequest *request = completion->request;
    JsonWriter *json = &request->json;
    Name name = name_of(completion->context, label);
    if (map_get(&completion->offered, name))
        return;
    map_put(&completion->context->arena, &completion->offered, name, name);
    LspRange typed = {request->position, request->position};
    typed.start.character -= lsp_count_units(completion->layout->text + completion->begin,
                                             completion->offset - completion->begin);
    json_open_object(json, NULL);
    json_string(json, "label", label);
    json_integer(json, "kind", kind);
    json_string(json, "sortText", arena_format(&completion->context->arena, "%u%s", rank, label));
    if (definition) {
        json_string(json, "detail", lsp_signature(&request->analysis, definition));
        json_optional_string(json, "documentation", lsp_comment(&request->analysis, definition));
    }
    json_open_object(json, "textEdit");
    lsp_range_put(json, "range", typed);
    json_string(json, "newText", label);
    json_close(json);
    json_close(json);
}

static void offer_modules(Completion *completion, const char *prefix) {
    Arena *arena = &completion->context->arena;
    const char *folder = job_stdlib_folder(arena);
    TextList names = folder ? lsp_list_folder(arena, folder) : (TextList){0};
    FOR_EACH (const char *, name, names)
        if (path_has_extension(name, ".dta"))
            put_item(
                completion,
                arena_format(arena, "%s%.*s", prefix, (int)(strlen(name) - strlen(".dta")), name),
                ITEM_MODULE, RANK_GLOBAL, NULL);
}

// `quote` is where the string begins.
static void offer_files(Completion *completion, uint32_t quote) {
    Arena *arena = &completion->context->arena;
    const char *text = completion->layout->text, *own = completion->request->document->path;
    for (completion->begin = completion->offset;
         completion->begin > quote + 1 && text[completion->begin - 1] != '/';)
        completion->begin--;
    const char *folder =
        arena_format(arena, "%s/%.*s", text[quote + 1] == '/' ? "" : lsp_folder_of(arena, own),
                     (int)(completion->begin - quote - 1), text + quote + 1);
    TextList names = lsp_list_folder(arena, folder);
    FOR_EACH (const char *, name, names) {
        const char *path = arena_format(arena, "%s/%s", folder, name);
        struct stat status;
        bool is_folder = stat(path, &status) == 0 && S_ISDIR(status.st_mode);
        bool is_model = path_has_extension(name, ".dta") || path_has_extension(name, ".xta");
        if (is_folder || (is_model && !path_same_file(path, own)))
            put_item(completion, name, is_folder ? ITEM_FOLDER : ITEM_FILE, RANK_GLOBAL, NULL);
    }
}

// Returns false if the cursor is in no import and no string.
static bool offer_import(Completion *completion, LspCursor cursor) {
    const LspLayout *layout = completion->layout;
    Lexeme before = layout->tokens.items[cursor.before];
    bool is_closed = before.end - before.begin > 1 && layout->text[before.end - 1] == '"';
    bool in_string = cursor.before && layout->text[before.begin] == '"' &&
                     completion->offset + is_closed <= before.end;
    if (cursor.block || !lsp_token_is(layout, cursor.item, "import"))
        return in_string;
    if (in_string)
        offer_files(completion, before.begin);
    else if (cursor.before == cursor.item)
        offer_modules(completion, "std.");
    else if (before.mark == '.' && lsp_token_is(layout, cursor.before - 1, "std"))
        offer_modules(completion, "");
    return true;
}

static bool is_in_comment(const LspLayout *layout, uint32_t offset) {
    FOR_EACH (Lexeme, comment, layout->comments)
        if (comment.begin < offset &&
            offset < comment.end + (layout->text[comment.begin + 1] == '/'))
            return true;
    return false;
}

// The index lacks the names that the blanked item itself declares.
static void offer_names_of_item(Completion *completion, const LspSlot *slot) {
    const LspLayout *layout = completion->layout;
    uint32_t item = slot->cursor.item;
    bool takes_values = (slot->kinds & LSP_KIND(FUNCTION)) && !slot->is_member;
    bool is_rule = lsp_token_is(layout, item, "rule");
    // These parentheses hold the variables of a rule, or the parameters of an instantiation.
    uint32_t open = item + 1 + is_rule;
    uint32_t close = lsp_token_mark(layout, open) == '(' ? layout->tokens.items[open].partner : 0;
    bool takes_parameters = is_rule ? (slot->kinds & LSP_KIND(RULE_VARIABLE)) != 0
                                    : takes_values && lsp_token_mark(layout, close + 1) == '=';
    for (uint32_t i = item; i && i < slot->cursor.before; i++)
        if ((takes_values && lsp_token_binds(layout, i)) ||
            (takes_parameters && i > open && i < close && lsp_token_is_word(layout, i) &&
             (i + 1 == close || lsp_token_mark(layout, i + 1) == ',')))
            put_item(completion, lsp_token_name(completion->context, layout, i), ITEM_VARIABLE,
                     RANK_LOCAL, NULL);
}

static Rank rank_of(const Definition *definition) {
    return definition->kind == DEFINITION_LABEL ? RANK_LABEL
           : !definition->span.begin            ? RANK_PREDECLARED
           : definition->depth == 1             ? RANK_GLOBAL
                                                : RANK_LOCAL;
}

// Of definitions with one name, the innermost hides the others.
static void offer_definitions(Completion *completion, const LspSlot *slot) {
    LspAnalysis *analysis = &completion->request->analysis;
    Map innermost = {0};
    FOR_EACH (const Definition *, definition, analysis->index.definitions) {
        const Definition *outer = map_get(&innermost, definition->name);
        if ((!outer || outer->depth <= definition->depth) &&
            lsp_slot_accepts(analysis, slot, definition))
            map_put(&completion->context->arena, &innermost, definition->name, definition);
    }
    FOR_EACH (const Definition *, definition, analysis->index.definitions)
        if (map_get(&innermost, definition->name) == definition)
            put_item(completion, definition->name, lsp_kind_names(definition).completion_kind,
                     rank_of(definition), definition);
}

static void offer_slot(Completion *completion, const LspSlot *slot) {
    int field_kind = lsp_kind_names(&(Definition){.kind = DEFINITION_FIELD}).completion_kind;
    if (slot->record)
        FOR_EACH (Field, field, slot->record->fields)
            put_item(completion, field.name, field_kind, RANK_LOCAL, NULL);
    offer_names_of_item(completion, slot);
    offer_definitions(completion, slot);
    for (const char *word = slot->words; word && *word; word = strchr(word, ' ') + 1)
        put_item(completion, name_intern(completion->context, word, strcspn(word, " ")),
                 ITEM_KEYWORD, RANK_KEYWORD, NULL);
}

static bool is_name_character(char character) {
    return isalnum((unsigned char)character) || character == '_';
}

// What follows the cursor may be the next item, unless it ends on this line or is a list of edges.
static uint32_t end_of_item(const Completion *completion, LspCursor cursor) {
    const LspLayout *layout = completion->layout;
    Lexeme last = layout->tokens.items[layout->nesting[cursor.item].last];
    bool ends_on_line =
        last.end <= completion->offset + strcspn(layout->text + completion->offset, "\n{");
    bool is_whole =
        last.mark == ';' && (ends_on_line || lsp_token_is(layout, cursor.item, "trans"));
    return is_whole && last.end > completion->offset ? last.end : completion->offset;
}

static void blank_item(Completion *completion, LspCursor cursor) {
    const LspLayout *layout = completion->layout;
    LspSubstitute blanked = {.identity = completion->request->document->identity};
    buffer_puts(&blanked.text, layout->text);
    char *text = blanked.text.data;
    uint32_t end = end_of_item(completion, cursor);
    for (uint32_t at = cursor.item ? layout->tokens.items[cursor.item].begin : completion->begin;
         at < end || (end == completion->offset && is_name_character(text[at])); at++)
        text[at] = ' ';
    VEC_PUSH(&completion->context->arena, completion->request->analysis.substitutes, blanked);
}

static void offer_all(Completion *completion) {
    LspRequest *request = completion->request;
    const LspLayout *layout = completion->layout;
    while (completion->begin && is_name_character(layout->text[completion->begin - 1]))
        completion->begin--;
    LspCursor cursor = lsp_cursor_at(layout, completion->begin);
    if (is_in_comment(layout, completion->offset) || offer_import(completion, cursor) ||
        (completion->begin < completion->offset &&
         isdigit((unsigned char)layout->text[completion->begin])))
        return;
    blank_item(completion, cursor);
    if (!lsp_request_read(request))
        return;
    request->file->layout = completion->layout;
    LspSlot slot = lsp_slot_at(&request->analysis, request->file, completion->begin);
    offer_slot(completion, &slot);
}

void lsp_complete(LspRequest *request) {
    const LspDocument *document = request->document;
    Context scanned = {0};
    const Buffer *text = &document->text;
    const Source *source = text_decode(&scanned, document->path, buffer_text(text), text->length);
    json_open_array(&request->json, NULL);
    if (source) {
        LspFile file = {.source = source, .hidden_units = lsp_document_has_mark(document)};
        uint32_t offset = lsp_file_offset(&file, request->position);
        request->position = lsp_file_range(&file, lsp_file_span(&file, offset, offset)).start;
        offer_all(&(Completion){request, &request->analysis.context,
                                lsp_layout_new(&scanned, source), .begin = offset,
                                .offset = offset});
    }
    json_close(&request->json);
    context_free(&scanned);
}
