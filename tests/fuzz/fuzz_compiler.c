#include "tests/fuzz/fuzz_compiler.h"

#include "backends/checker/checker.h"
#include "backends/dot/dot.h"
#include "backends/dta/dta.h"
#include "backends/uppaal/uppaal.h"
#include "frontend/frontend.h"
#include "passes/passes.h"
#include "support/diag.h"
#include "support/subprocess.h"

#include <stdlib.h>
#include <string.h>

static void stop(Context *context, const char *what, const Buffer *text) {
    (void)fprintf(stderr, "%s\n%s\n", what, buffer_text(text));
    diag_flush(context, stderr);
    abort();
}

static Model *compile(Context *context, const ReadOptions *options, Stage stage, bool optimize) {
    Model *model = frontend_read(context, options);
    if (!model && !diag_failed(context))
        stop(context, "refused without a message:", options->content);
    bool lowered = model && passes_run(model, &(PassOptions){.stage = stage, .optimize = optimize});
    if (strstr(buffer_text(&context->messages), "dtac: error: internal error"))
        stop(context, "internal error on:", options->content);
    return lowered ? model : NULL;
}

static void check_reads_back(Model *model, bool (*write)(Model *, Buffer *), const char *path) {
    Buffer text = {0};
    Context context = {0};
    if (write(model, &text) &&
        !frontend_read(&context, &(ReadOptions){.path = path, .content = &text}))
        stop(&context, "output that cannot be read back:", &text);
    context_free(&context);
    buffer_free(&text);
}

static void check_compiles(Context *context, const Buffer *code) {
    const char *compiler = getenv("DTAC_FUZZ_CC");
    const char *arguments[] = {compiler, "-fsyntax-only", "-x", "c", "-", NULL};
    Subprocess process = {.arguments = arguments, .input = code};
    if (compiler && !subprocess_run(&process))
        stop(context, process.failure, &process.errors);
    subprocess_free(&process);
}

static void generate_checker(Model *core, const ReadOptions *options, bool optimize) {
    CheckOptions every_query = {0};
    CheckerRequest request = {core, compile(core->context, options, STAGE_DEADLINES, optimize),
                              &every_query, optimize, true};
    if (!request.with_deadlines)
        return;
    Checker checker = {0};
    Buffer code = {0};
    if (checker_build(&checker, &request) && checker_needs_code(&checker)) {
        checker_write_module(&checker, true, &code);
        check_compiles(core->context, &code);
    }
    checker_free(&checker);
    buffer_free(&code);
}

static void compile_every_way(const ReadOptions *options, bool optimize) {
    Context context = {0};
    Buffer output = {0};
    Model *core = compile(&context, options, STAGE_CORE, optimize);
    if (core && core->system.count > 0) {
        check_reads_back(core, uppaal_write_xml, "output.xml");
        // What only UPPAAL's files may hold has no spelling in .dta.
        if (strcmp(options->path, "input.dta") == 0 && !strstr(options->content->data, "</"))
            check_reads_back(core, dta_write, "output.dta");
        else
            dta_write(core, &output);
        uppaal_write_queries(core, &output);
        generate_checker(core, options, optimize);
    }
    Model *drawn = core ? compile(&context, options, STAGE_AUTOMATA, optimize) : NULL;
    if (drawn)
        dot_write_model(drawn, NULL, &output);
    buffer_free(&output);
    context_free(&context);
}

static const char *save_queries(const char *text, size_t length) {
    static const char path[] = "input.q";
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(text, 1, length, file) != length || fclose(file) != 0)
        abort();
    return path;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Buffer content = {0};
    buffer_puts(&content, "");
    buffer_append(&content, data, size);
    const char *text = buffer_text(&content), *queries = strchr(text, '\f');
    ReadOptions options = {.path = strstr(text, "trans ") ? "input.xta" : "input.dta",
                           .content = &content};
    if (queries) {
        size_t model_length = (size_t)(queries - text);
        options.query_path = save_queries(queries + 1, size - model_length - 1);
        buffer_truncate(&content, model_length);
    }
    // A finding should depend on the input alone, not on other files.
    if (!strstr(buffer_text(&content), "import"))
        compile_every_way(&options, size % 2 == 0);
    buffer_free(&content);
    return 0;
}
