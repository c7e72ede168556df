#include "driver/lsp/workspace.h"

#include "support/base/save.h"

#include <dirent.h>

static const char *path_of(Arena *arena, const char *uri) {
    const char *path = lsp_path_of_uri(arena, uri);
    return path ? path : text_normal_path(arena, uri);
}

LspDocument *lsp_document_open(LspWorkspace *workspace, const char *uri) {
    LspDocument *document = checked_array(1, sizeof *document);
    document->uri = arena_string(&document->arena, uri, strlen(uri));
    document->path = arena_format(&document->arena, "%s", path_of(&document->arena, uri));
    document->identity = lsp_file_identity(&document->arena, document->path);
    LIST_ADD(workspace->documents, document);
    return document;
}

void lsp_document_close(LspWorkspace *workspace, LspDocument *document) {
    size_t kept = 0;
    FOR_EACH (LspDocument *, other, workspace->documents)
        if (other != document)
            workspace->documents.items[kept++] = other;
    workspace->documents.count = kept;
    buffer_free(&document->text);
    arena_free(&document->findings.arena);
    arena_free(&document->verdict_arena);
    arena_free(&document->arena);
    free(document);
}

bool lsp_document_change(LspDocument *document, const JsonValue *change) {
    size_t length;
    const char *text = json_value_bytes(json_value_at(change, "text"), &length);
    const JsonValue *given = json_value_at(change, "range");
    LspRange range = {.end = {INT32_MAX, 0}};
    if (!text || (given && !json_value_is_null(given) && !lsp_range_read(given, &range)))
        return false;
    Buffer *content = &document->text;
    size_t before = content->length;
    size_t begin = lsp_offset_of(buffer_text(content), before, range.start);
    size_t end = lsp_offset_of(buffer_text(content), before, range.end);
    buffer_append(content, text, length); // only to make room
    memmove(content->data + begin + length, content->data + end, before - end);
    memcpy(content->data + begin, text, length);
    buffer_truncate(content, begin + length + before - end);
    return true;
}

bool lsp_document_has_mark(const LspDocument *document) {
    return strncmp(buffer_text(&document->text), "\xef\xbb\xbf", 3) == 0;
}

LspDocument *lsp_document_by_uri(const LspWorkspace *workspace, const char *uri) {
    Arena arena = {0};
    const char *path = path_of(&arena, uri);
    LspDocument *found = NULL;
    FOR_EACH (LspDocument *, document, workspace->documents)
        if (strcmp(document->path, path) == 0)
            found = document;
    arena_free(&arena);
    return found;
}

LspDocument *lsp_document_by_identity(const LspWorkspace *workspace, const char *identity) {
    FOR_EACH (LspDocument *, document, workspace->documents)
        if (strcmp(document->identity, identity) == 0)
            return document;
    return NULL;
}

bool lsp_document_reads(const LspDocument *document, const char *identity) {
    FOR_EACH (const char *, read, document->findings.reads)
        if (strcmp(read, identity) == 0)
            return true;
    return strcmp(document->identity, identity) == 0;
}

const LspDocument *lsp_document_root(const LspWorkspace *workspace, const LspDocument *document) {
    const LspDocument *root = document;
    FOR_EACH (const LspDocument *, other, workspace->documents)
        if (!root->findings.has_system && !lsp_is_query_file(other->path) &&
            lsp_document_reads(other, root->identity) && !lsp_document_reads(root, other->identity))
            root = other;
    return root;
}

LspVerdict *lsp_document_verdict(const LspDocument *document, const char *query) {
    for (size_t i = 0; i < document->verdicts.count; i++)
        if (strcmp(document->verdicts.items[i].query, query) == 0)
            return &document->verdicts.items[i];
    return NULL;
}

bool lsp_is_query_file(const char *path) {
    return path_has_extension(path, ".q");
}

TextList lsp_list_folder(Arena *arena, const char *folder) {
    TextList names = {0};
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        if (entries[i]->d_name[0] != '.')
            VEC_PUSH(arena, names, arena_format(arena, "%s", entries[i]->d_name));
        free(entries[i]);
    }
    free((void *)entries);
    return names;
}

const char *lsp_folder_of(Arena *arena, const char *path) {
    return text_normal_path(arena, arena_format(arena, "%s/..", path));
}

void lsp_workspace_free(LspWorkspace *workspace) {
    while (workspace->documents.count)
        lsp_document_close(workspace, workspace->documents.items[0]);
    free((void *)workspace->documents.items);
    arena_free(&workspace->arena);
}
