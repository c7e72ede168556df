// Joining the runtime's sources and a model's code into one translation unit.
#include "backends/checker/checker.h"

#include "backends/checker/embedded.h"

#include <assert.h>
#include <string.h>

// A model may well compare a value with itself, or declare what it never uses.
static const char *const warnings_off[] = {"pragmas",
                                           "unknown-warning-option",
                                           "unused",
                                           "unused-function",
                                           "unused-parameter",
                                           "unused-variable",
                                           "unused-label",
                                           "unused-but-set-variable",
                                           "unused-but-set-parameter",
                                           "tautological-compare",
                                           "tautological-overlap-compare",
                                           "type-limits",
                                           "bool-compare",
                                           "array-bounds",
                                           "stringop-overflow",
                                           "stringop-overread",
                                           "maybe-uninitialized",
                                           "overflow",
                                           "parentheses-equality",
                                           "self-assign",
                                           "dangling-pointer",
                                           "int-in-bool-context",
                                           "aggressive-loop-optimizations",
                                           "constant-logical-operand",
                                           "literal-conversion"};

typedef struct Joiner {
    Arena arena;
    Buffer *out;
    Map pasted;
} Joiner;

static const EmbeddedFile *find_file(const char *path, size_t length) {
    for (const EmbeddedFile *file = embedded_runtime; file->path; file++)
        if (strlen(file->path) == length && memcmp(file->path, path, length) == 0)
            return file;
    return NULL;
}

// A header without a guard is a template, and is pasted each time it is included.
static void paste_file(Joiner *joiner, const EmbeddedFile *file) {
    static const char directive[] = "#include \"";
    if (map_get(&joiner->pasted, file))
        return;
    if (strstr(file->text, "#ifndef DTAC_"))
        map_put(&joiner->arena, &joiner->pasted, file, file);
    buffer_printf(joiner->out, "// ---- %s\n", file->path);
    for (const char *line = file->text; *line;) {
        size_t length = strcspn(line, "\n");
        const char *path =
            strncmp(line, directive, strlen(directive)) == 0 ? line + strlen(directive) : NULL;
        const EmbeddedFile *included = path ? find_file(path, strcspn(path, "\"")) : NULL;
        if (included)
            paste_file(joiner, included);
        else
            buffer_printf(joiner->out, "%.*s\n", (int)length, line);
        line += length + (line[length] == '\n');
    }
}

static void paste_path(Joiner *joiner, const char *path) {
    const EmbeddedFile *file = find_file(path, strlen(path));
    assert(file);
    paste_file(joiner, file);
}

static void paste_model_code(Joiner *joiner, const Checker *checker) {
    paste_path(joiner, "runtime/model/rounding.h");
    paste_path(joiner, "runtime/model/compare.h");
    paste_path(joiner, "runtime/model/helpers.h");
    paste_path(joiner, "runtime/model/run_model.h");
    buffer_puts(joiner->out, "\n// ---- The model\n");
    for (size_t i = 0; i < COUNT_OF(warnings_off); i++)
        buffer_printf(joiner->out, "#pragma GCC diagnostic ignored \"-W%s\"\n", warnings_off[i]);
    buffer_printf(joiner->out, "\n%s", buffer_text(&checker->unit.code));
}

static void put_entries(const Checker *checker, const char *declaration, const char *prefix,
                        Buffer *out) {
    buffer_printf(out, "%s[] = {\n", declaration);
    FOR_EACH (const CFunction *, entry, checker->unit.entries)
        buffer_printf(out, "    %s%s,\n", entry->is_light ? "" : prefix, entry->name);
    buffer_puts(out, "    0};\n");
}

// A light function would gain less from being optimised than the detour costs.
static void put_redirections(const Checker *checker, Buffer *out) {
    put_entries(checker, "ModelCode *" CHECKER_TARGETS, "", out);
    FOR_EACH (const CFunction *, entry, checker->unit.entries)
        if (!entry->is_light)
            buffer_printf(out,
                          "static int to_%s(ModelFrame *frame, const CompiledProcess *self, int "
                          "selection, int row) {\n"
                          "    return __atomic_load_n(&" CHECKER_TARGETS
                          "[%zu], __ATOMIC_ACQUIRE)(frame, self, selection, row);\n}\n",
                          entry->name, entry_index);
}

void checker_write_module(const Checker *checker, bool redirectable, Buffer *out) {
    Joiner joiner = {.out = out};
    paste_model_code(&joiner, checker);
    if (redirectable)
        put_redirections(checker, out);
    put_entries(checker, "ModelCode *const " CHECKER_ENTRIES, redirectable ? "to_" : "", out);
    arena_free(&joiner.arena);
}

void checker_write_program(Checker *checker, Buffer *out) {
    assert(!checker->unit.numbers_are_data);
    Joiner joiner = {.out = out};
    buffer_puts(out,
                "// A model checker for one model, generated by dtac. Build and run it with\n"
                "//     cc -O2 checker.c -lm -pthread -o checker && ./checker --help\n"
                "// or, for a cluster, with mpicc -DDTAC_MPI in place of cc.\n"
                "// With -DDTAC_ASSERTIONS the engine also checks its own assertions.\n"
                "#define _XOPEN_SOURCE 700\n#define _DEFAULT_SOURCE 1\n"
                "#if !defined(DTAC_ASSERTIONS) && !defined(NDEBUG)\n#define NDEBUG\n#endif\n\n");
    // Here the headers' inline functions are in the main file, where clang warns of unused ones.
    buffer_puts(out, "#pragma GCC diagnostic ignored \"-Wunused-function\"\n\n");
    paste_path(&joiner, "runtime/model/rounding.h");
    // Headers first, so that none is pasted under a source file's #if.
    for (const char *kind = "hc"; *kind; kind++)
        for (const EmbeddedFile *file = embedded_runtime; file->path; file++)
            if (file->path[strlen(file->path) - 1] == *kind &&
                (*kind == 'c' || strstr(file->text, "#ifndef DTAC_")))
                paste_file(&joiner, file);
    paste_model_code(&joiner, checker);
    const char *program = unit_print_tables(&checker->unit, checker->program, out);
    buffer_printf(out,
                  "\nint main(int count, char **arguments) {\n"
                  "    return standalone_main(%s, count, arguments);\n}\n",
                  program);
    arena_free(&joiner.arena);
}
