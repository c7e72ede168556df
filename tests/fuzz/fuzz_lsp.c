#include "tests/fuzz/fuzz_lsp.h"

#include "driver/lsp/session.h"

static const char OPENING[] =
    "{\"jsonrpc\":\"2.0\",\"id\":0,\"method\":\"initialize\",\"params\":{}}\n"
    "{\"jsonrpc\":\"2.0\",\"method\":\"textDocument/didOpen\",\"params\":{\"textDocument\":"
    "{\"uri\":\"untitled:a/m.dta\",\"version\":1,\"text\":\"const int N = 2; chan go; // c\\n"
    "automaton P(const int[1,N] i) { clock x; initial location a;\\n"
    "l: a -> a when x > N sync go!; rule r at a { remove l; } }\\n"
    "system P; query: E<> P(1).a;\"}}}";

static void require(bool condition) {
    if (!condition)
        abort();
}

static void add_lines(LspReader *reader, const char *text, size_t size) {
    for (size_t begin = 0, end = 0; begin < size; begin = ++end) {
        while (end < size && text[end] != '\n')
            end++;
        char header[64];
        int length = snprintf(header, sizeof header, "Content-Length: %zu\r\n\r\n", end - begin);
        lsp_reader_add(reader, header, (size_t)length);
        lsp_reader_add(reader, text + begin, end - begin);
    }
}

static size_t count_results(const Buffer *output) {
    LspReader reader = {0};
    lsp_reader_add(&reader, output->data, output->length);
    const char *body;
    size_t length, results = 0;
    while (reader.used < reader.input.length) {
        require(lsp_reader_next(&reader, &body, &length) == LSP_FRAME_WHOLE);
        JsonValue *message = json_value_parse(body, length, &(Buffer){0});
        require(message != NULL);
        results += json_value_at(message, "result") != NULL;
        json_value_free(message);
    }
    buffer_free(&reader.input);
    return results;
}

static size_t serve(const char *text, size_t size, bool by_lines) {
    LspSession session = {.workspace.settings.in_process = true};
    add_lines(&session.reader, OPENING, strlen(OPENING));
    (by_lines ? add_lines : lsp_reader_add)(&session.reader, text, size);
    while (!session.has_exited && lsp_session_step(&session))
        continue;
    size_t results = count_results(&session.output) - 1;
    lsp_session_free(&session);
    return results;
}

// Returns a hash of the frames.
static uint64_t read_in_pieces(const char *text, size_t size, size_t piece) {
    LspReader reader = {0};
    uint64_t pair[2] = {0};
    for (size_t at = 0; at < size; at += piece) {
        lsp_reader_add(&reader, text + at, size - at < piece ? size - at : piece);
        const char *body;
        size_t length;
        for (LspFrame frame; (frame = lsp_reader_next(&reader, &body, &length));) {
            pair[1] = frame == LSP_FRAME_WHOLE ? hash_bytes(body, length) : 0;
            pair[0] = hash_bytes(pair, sizeof pair);
        }
    }
    buffer_free(&reader.input);
    return pair[0];
}

size_t fuzz_lsp(const uint8_t *data, size_t size) {
    static bool is_loaded;
    is_loaded = is_loaded || json_value_load_library(&(Buffer){0});
    require(is_loaded);
    const char *text = (const char *)data;
    require(read_in_pieces(text, size, size) == read_in_pieces(text, size, 1 + size % 23));
    return serve(text, size, false) + serve(text, size, true);
}
