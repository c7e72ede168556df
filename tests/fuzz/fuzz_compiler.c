#include "tests/fuzz/fuzz_compiler.h"

#include "backends/checker/checker.h"
#include "backends/dot/dot.h"
#include "backends/dta/dta.h"
#include "backends/uppaal/uppaal.h"
#include "driver/jobs/check.h"
#include "driver/jobs/frozen_variants.h"
#include "frontend/frontend.h"
#include "frontend/uppaal/uppaal.h"
#include "ir/print/print.h"
#include "passes/passes.h"
#include "support/diag.h"
#include "support/subprocess.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct Input {
    ReadOptions read;
    PassOptions passes;
} Input;

static void stop(Context *context, const char *what, const Buffer *text) {
    (void)fprintf(stderr, "%s\n%s\n", what, buffer_text(text));
    diag_flush(context, stderr);
    abort();
}

// Several fuzzers may share a folder.
typedef struct QueryFile {
    char path[64];
} QueryFile;

static const char *save_queries(QueryFile *saved, const char *stem, const char *text,
                                size_t length) {
    (void)snprintf(saved->path, sizeof saved->path, "%s-%ld.q", stem, (long)getpid());
    FILE *file = fopen(saved->path, "wb");
    if (!file || fwrite(text, 1, length, file) != length || fclose(file) != 0)
        abort();
    return saved->path;
}

static void remove_queries(const QueryFile *saved) {
    if (saved->path[0])
        (void)remove(saved->path);
}

static Model *checked(Context *context, const Input *input, Model *model) {
    if (!model && !diag_failed(context))
        stop(context, "refused without a message:", input->read.content);
    if (strstr(diag_text(context), "dtac: error: internal error"))
        stop(context, "internal error on:", input->read.content);
    return model;
}

static Model *compile(Context *context, const Input *input, Stage stage) {
    PassOptions passes = input->passes;
    passes.stage = stage;
    Model *model = frontend_read(context, &input->read);
    return checked(context, input, model && passes_run(model, &passes) ? model : NULL);
}

static size_t count_unreadable(const Model *model) {
    size_t count = 0;
    FOR_EACH (const Query *, query, model->queries)
        count += query->kind == QUERY_UNREADABLE;
    return count;
}

// A formula of an UPPAAL file that cannot be read is no error, so those are counted.
static void check_reads_back(const Model *model, const ReadOptions *output) {
    Context context = {.no_warnings = true};
    const Model *again = compile(&context, &(Input){.read = *output}, STAGE_CORE);
    if (!again)
        stop(&context, "output that cannot be read back:", output->content);
    if (count_unreadable(again) > count_unreadable(model))
        stop(&context, "output with a query that cannot be read back:", output->content);
    context_free(&context);
}

// What a back end refuses must not keep the next from running.
static void forget_refusals(Context *context) {
    context->errors = context->refusals = 0;
}

static const DrawnFile *read_drawing(Context *context, const Buffer *content) {
    if (buffer_text(content)[0] != '<')
        return NULL;
    const Source *source = text_decode(context, "old.xml", content->data, content->length);
    const DrawnFile *drawing = source ? uppaal_read_drawing(context, source) : NULL;
    if (!drawing && !diag_failed(context))
        stop(context, "a layout refused without a message:", content);
    return drawing;
}

static void write_texts(Model *core, const Input *input) {
    Buffer text = {0}, queries = {0};
    QueryFile saved = {0};
    if (dta_write(core, &text))
        check_reads_back(core, &(ReadOptions){.path = "output.dta", .content = &text});
    forget_refusals(core->context);
    buffer_truncate(&text, 0);
    ReadOptions output = {.path = "output.xml", .content = &text};
    if (input->read.query_path && uppaal_write_queries(core, &queries))
        output.query_path = save_queries(&saved, "output", buffer_text(&queries), queries.length);
    if (uppaal_write_xml_like(core, read_drawing(core->context, input->read.content), &text))
        check_reads_back(core, &output);
    forget_refusals(core->context);
    remove_queries(&saved);
    buffer_free(&queries);
    buffer_free(&text);
}

// A layout need not be a correct model, nor that of the model which it is given to.
static void lay_out_another_model(const Buffer *content) {
    Context context = {.no_warnings = true};
    const DrawnFile *drawing = read_drawing(&context, content);
    Input other = {.read.path = DTAC_SOURCE_DIR "/tests/fuzz/compiler_seeds/template.xml"};
    Model *core = drawing ? compile(&context, &other, STAGE_CORE) : NULL;
    Buffer text = {0};
    if (drawing && !(core && uppaal_write_xml_like(core, drawing, &text)))
        stop(&context, "a layout that was read cannot be used:", content);
    if (drawing)
        check_reads_back(core, &(ReadOptions){.path = "output.xml", .content = &text});
    buffer_free(&text);
    context_free(&context);
}

static void check_compiles(Context *context, const char *compiler, const Buffer *code) {
    const char *arguments[] = {compiler,
                               "-fsyntax-only",
                               "-Werror=implicit-function-declaration",
                               "-Werror=incompatible-pointer-types",
                               "-Werror=int-conversion",
                               "-xc",
                               "-",
                               NULL};
    Subprocess process = {.arguments = arguments, .input = code};
    if (compiler && !subprocess_run(&process))
        stop(context, process.failure, &process.errors);
    subprocess_free(&process);
}

static void write_code(Checker *checker, Context *context) {
    const char *program_compiler = getenv("DTAC_FUZZ_PROGRAM_CC");
    Buffer code = {0};
    if (checker_needs_code(checker)) {
        checker_write_module(checker, true, &code);
        check_compiles(context, getenv("DTAC_FUZZ_CC"), &code);
    }
    if (program_compiler) {
        buffer_truncate(&code, 0);
        checker_write_program(checker, &code);
        check_compiles(context, program_compiler, &code);
    }
    buffer_free(&code);
}

static void generate_checker(Model *core, const Input *input) {
    bool statistical = false;
    FOR_EACH (const Query *, query, core->queries)
        statistical |= query_is_statistical(query);
    CheckOptions every_query = check_options_default();
    every_query.certifies = input->passes.certifies;
    CheckerRequest request = {core,
                              statistical ? compile(core->context, input, STAGE_DEADLINES) : NULL,
                              &every_query, input->passes.optimize};
    if (statistical && !request.with_deadlines)
        stop(core->context, "lowered once but not twice:", input->read.content);
    Job job = {core->context, input->read, input->passes};
    request.own_models = job_load_observed(&job, core, &every_query);
    request.frozen = request.own_models ? frozen_variants_load(&job, core, &every_query) : NULL;
    size_t length = input->read.content->length;
    request.needs_zones = length % 13 == 0; // which turns most reductions off
    request.observes_every_edge = length % 7 == 0;
    request.numbers_are_data = length % 11 == 0 && !getenv("DTAC_FUZZ_PROGRAM_CC");
    Checker checker = {0};
    if (request.own_models && checker_build(&checker, &request))
        write_code(&checker, core->context);
    checker_free(&checker);
    checked(core->context, input, core);
    forget_refusals(core->context);
}

static void draw(Model *model) {
    Buffer output = {0};
    dot_write_model(model, NULL, &output);
    print_model(&output, model);
    buffer_free(&output);
}

static bool compile_every_way(const Input *input) {
    Context context = {0};
    Model *model = compile(&context, input, STAGE_AUTOMATA);
    if (model) {
        draw(model);
        bool lowered = passes_continue(model, STAGE_AUTOMATA, &input->passes);
        model = checked(&context, input, lowered ? model : NULL);
    }
    bool has_system = model && model->system.count > 0;
    if (has_system) {
        generate_checker(model, input);
        write_texts(model, input);
    } else {
        lay_out_another_model(input->read.content);
    }
    context_free(&context);
    return has_system;
}

// A finding should depend on the input and the project alone, not on other files.
static bool imports_a_file(const char *text) {
    for (const char *at = text; (at = strstr(at, "import")) != NULL; at++)
        if (strncmp(at, "import std.", strlen("import std.")) != 0)
            return true;
    return false;
}

static const char *path_for(const char *text) {
    return *text == '<' ? "input.xml" : strstr(text, "trans ") ? "input.xta" : "input.dta";
}

bool fuzz_compiler(const uint8_t *data, size_t size) {
    // Inputs are small, and so is what symmetry gains in them.
    setenv("DTAC_TUNING", "symmetry=0", 0);
    Buffer content = {0};
    buffer_append(&content, data, size);
    const char *text = buffer_text(&content), *queries = strchr(text, '\f');
    bool quotes_the_alarm = strstr(text, "internal error"); // messages show the input's lines
    Input input = {
        {.path = path_for(text), .content = &content, .stdlib_folder = DTAC_SOURCE_DIR "/stdlib"},
        {.stage = STAGE_CORE,
         .optimize = size % 2 == 0,
         .compact = size / 2 % 2 == 0,
         .certifies = size % 17 == 0,
         .unfold = size % 3}};
    QueryFile saved = {0};
    if (queries) {
        size_t model_length = (size_t)(queries++ - text);
        if (strchr(queries, '\n'))
            input.read.query_path = save_queries(&saved, "input", queries, size - model_length - 1);
        else
            input.read.formulas = (TextList){.items = &queries, .count = 1};
        buffer_truncate(&content, model_length);
    }
    bool lowered = !imports_a_file(text) && !quotes_the_alarm && compile_every_way(&input);
    remove_queries(&saved);
    buffer_free(&content);
    return lowered;
}
