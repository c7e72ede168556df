#include "driver/lsp/references.h"

#include "driver/lsp/slot.h"
#include "support/base/save.h"
#include "support/diag.h"

#include <sys/stat.h>

typedef struct ReferenceSearch {
    LspRequest *request;
    Arena *arena;
    const Definition *definition;
    LspReferences found;
    Map files, uses, visited; // by identity, by file and offset, and by identity
    size_t entries;
} ReferenceSearch;

static bool is_first_time(Arena *arena, Map *seen, const void *key, size_t size) {
    if (map_get_bytes(seen, key, size))
        return false;
    map_put_bytes(arena, seen, key, size, seen);
    return true;
}

static void add_use(ReferenceSearch *search, LspAnalysis *analysis, const Definition *definition,
                    Span written) {
    Span span = lsp_span_of_name(analysis, written, definition->name);
    const LspFile *file = lsp_file_of(analysis, span);
    if (!file)
        return;
    Arena *arena = search->arena;
    LspUsesInFile *in_file = map_get_bytes(&search->files, file->identity, strlen(file->identity));
    if (!in_file) {
        in_file = ARENA_NEW(arena, LspUsesInFile);
        in_file->identity = arena_format(arena, "%s", file->identity);
        in_file->uri = arena_format(arena, "%s", file->uri);
        in_file->text = arena_string(arena, file->source->text, file->source->length);
        map_put_bytes(arena, &search->files, file->identity, strlen(file->identity), in_file);
        VEC_PUSH(arena, search->found.files, in_file);
    }
    uint32_t offset = span.begin - file->source->base;
    uintptr_t key[] = {(uintptr_t)in_file, offset};
    if (is_first_time(arena, &search->uses, key, sizeof key))
        VEC_PUSH(
            arena, in_file->uses,
            (LspUse){offset, lsp_file_range(file, span), written.begin == definition->span.begin});
}

static void add_unindexed_uses(ReferenceSearch *search, LspAnalysis *analysis,
                               const Definition *definition, LspFile *file) {
    const LspLayout *layout = lsp_file_layout(analysis, file);
    FOR_EACH (Lexeme, token, layout->tokens) {
        uint32_t position = (uint32_t)token_index;
        if (token.is_word &&
            lsp_token_name(&analysis->context, layout, position) == definition->name &&
            lsp_resolve(analysis, file, position) == definition)
            add_use(search, analysis, definition, lsp_file_span(file, token.begin, token.end));
    }
}

static void add_uses(ReferenceSearch *search, LspAnalysis *analysis, const Definition *definition) {
    FOR_EACH (const Occurrence *, occurrence, analysis->index.occurrences)
        if (occurrence->definition == definition)
            add_use(search, analysis, definition, occurrence->span);
    if (!diag_failed(&analysis->context))
        return;
    FOR_EACH (const Source *, source, analysis->context.sources) {
        LspFile *file = lsp_file_of(analysis, (Span){source->base, source->base});
        if (file && lsp_file_named(analysis, file->identity) == file)
            add_unindexed_uses(search, analysis, definition, file);
    }
}

const Definition *lsp_same_definition(LspRequest *request, const Definition *definition,
                                      LspAnalysis *other) {
    const LspFile *home = lsp_file_of(&request->analysis, definition->span);
    const LspFile *file = home && other->model ? lsp_file_named(other, home->identity) : NULL;
    if (!file)
        return NULL;
    uint32_t begin = definition->span.begin - home->source->base + file->source->base;
    const Occurrence *occurrence = symbol_index_find(&other->index, begin);
    const Definition *same = occurrence ? occurrence->definition : NULL;
    return same && same->span.begin == begin ? same : NULL;
}

// A model can see a definition in another file only through an import.
static bool may_see_definition(const ReferenceSearch *search, LspAnalysis *other,
                               const char *path) {
    const char *name = search->definition->name;
    const LspDocument *open =
        lsp_document_by_identity(other->workspace, lsp_file_identity(search->arena, path));
    Context scratch = {0};
    const Source *source = open ? NULL : text_read(&scratch, &(FileOverlay){0}, path, NOWHERE);
    const char *text = open ? buffer_text(&open->text) : source ? source->text : "";
    bool may = lsp_is_query_file(path)
                   ? strstr(text, name) != NULL
                   : strstr(text, "import") && (strchr(text, '"') || strstr(text, name));
    context_free(&scratch);
    return may;
}

static void search_model(ReferenceSearch *search, const char *path, bool is_certain) {
    const char *identity = lsp_file_identity(search->arena, path);
    LspAnalysis other = {.workspace = search->request->analysis.workspace};
    if (!is_first_time(search->arena, &search->visited, identity, strlen(identity)) ||
        !(is_certain || may_see_definition(search, &other, path)))
        return;
    lsp_analysis_read(&other, path);
    const Definition *same = lsp_same_definition(search->request, search->definition, &other);
    if (same) {
        add_uses(search, &other, same);
        VEC_PUSH(search->arena, search->found.models, path);
    }
    lsp_analysis_free(&other);
}

// Links to folders are not followed, so no folder is met twice.
static void search_folder(ReferenceSearch *search, const char *folder, bool with_subfolders) {
    TextList names = lsp_list_folder(search->arena, folder);
    FOR_EACH (const char *, name, names) {
        search->found.is_partial |= ++search->entries > LSP_MOST_FOLDER_ENTRIES;
        if (search->found.is_partial)
            return;
        const char *path = arena_format(search->arena, "%s/%s", folder, name);
        bool is_model = path_has_extension(name, ".dta") || path_has_extension(name, ".xta") ||
                        lsp_is_query_file(name);
        struct stat status;
        if (is_model && stat(path, &status) == 0 && S_ISREG(status.st_mode))
            search_model(search, path, false);
        else if (with_subfolders && lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
            search_folder(search, path, true);
    }
}

static void search_workspace(ReferenceSearch *search) {
    const LspAnalysis *analysis = &search->request->analysis;
    const LspWorkspace *workspace = analysis->workspace;
    // A .q file replaces the model's own queries, which must be searched too.
    search_model(search, analysis->job.read.path, true);
    search_model(search,
                 lsp_file_of(&search->request->analysis, search->definition->span)->source->path,
                 true);
    FOR_EACH (const LspDocument *, document, workspace->documents)
        search_model(search, document->path, false);
    search_folder(search, lsp_folder_of(search->arena, search->request->document->path), false);
    FOR_EACH (const char *, folder, workspace->folders)
        search_folder(search, folder, true);
}

static int by_offset(const void *first, const void *second) {
    const LspUse *left = first, *right = second;
    return (left->offset > right->offset) - (left->offset < right->offset);
}

static LspReferences find_uses(LspRequest *request, const Definition *definition, bool everywhere) {
    LspAnalysis *analysis = &request->analysis;
    ReferenceSearch search = {request, &analysis->context.arena, .definition = definition};
    const LspDocument *root = lsp_document_root(analysis->workspace, request->document);
    is_first_time(search.arena, &search.visited, root->identity, strlen(root->identity));
    VEC_PUSH(search.arena, search.found.models, root->path);
    add_uses(&search, analysis, definition);
    if (everywhere && lsp_file_of(analysis, definition->span) &&
        definition->depth <= (definition->owner ? 2U : 1U))
        search_workspace(&search);
    FOR_EACH (LspUsesInFile *, file, search.found.files)
        qsort(file->uses.items, file->uses.count, sizeof *file->uses.items, by_offset);
    return search.found;
}

LspReferences lsp_references_of(LspRequest *request, const Definition *definition) {
    return find_uses(request, definition, true);
}

// As Locations, or within the document as DocumentHighlights.
static void put_uses(LspRequest *request, bool everywhere, bool with_definition) {
    Span name;
    const Definition *definition = lsp_request_definition(request, &name);
    LspReferences found =
        definition ? find_uses(request, definition, everywhere) : (LspReferences){0};
    JsonWriter *json = &request->json;
    json_open_array(json, NULL);
    FOR_EACH (const LspUsesInFile *, file, found.files) {
        if (!everywhere && strcmp(file->identity, request->document->identity) != 0)
            continue;
        FOR_EACH (LspUse, use, file->uses) {
            if (use.is_definition && !with_definition)
                continue;
            json_open_object(json, NULL);
            json_optional_string(json, "uri", everywhere ? file->uri : NULL);
            lsp_range_put(json, "range", use.range);
            json_close(json);
        }
    }
    json_close(json);
}

void lsp_find_references(LspRequest *request) {
    put_uses(request, true,
             json_value_is_true(json_value_at(request->parameters, "context.includeDeclaration")));
}

void lsp_highlight(LspRequest *request) {
    put_uses(request, false, true);
}

// Returns the start of the file that an import at the request's position brings in, or nowhere.
static Span imported_file(const LspRequest *request) {
    uint32_t at = request->file->source->base + lsp_file_offset(request->file, request->position);
    FOR_EACH (const Source *, source, request->analysis.context.sources)
        if (source->imported_at.begin <= at && at < source->imported_at.end)
            return (Span){source->base, source->base};
    return NOWHERE;
}

void lsp_find_definition(LspRequest *request) {
    Span name;
    const Definition *definition = lsp_request_definition(request, &name);
    Span span = definition ? definition->span : request->file ? imported_file(request) : NOWHERE;
    const LspFile *file = lsp_file_of(&request->analysis, span);
    if (file)
        lsp_file_put_location(&request->json, NULL, file, span);
}
