#include "driver/module.h"

#include "driver/cache.h"
#include "support/diag.h"
#include "support/subprocess.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

// Roughly, for an optimising compiler.
enum { BYTES_COMPILED_PER_SECOND = 100000 };

typedef VEC(const char *) Words;

typedef struct Job {
    Module *module;
    const Checker *checker;
    Arena *arena;
    const char *cache; // may be NULL
    Buffer source, key;
    Words command; // without the output
} Job;

// $CC may hold arguments, as in make; one that names an existing file is taken whole.
static Words compiler_words(Arena *arena) {
    const char *given = getenv("CC");
    Words words = {0};
    if (given && strchr(given, '/') && access(given, X_OK) == 0) {
        VEC_PUSH(arena, words, given);
        return words;
    }
    for (const char *at = given ? given : ""; *(at += strspn(at, " \t"));) {
        size_t length = strcspn(at, " \t");
        VEC_PUSH(arena, words, arena_string(arena, at, length));
        at += length;
    }
    if (!words.count)
        VEC_PUSH(arena, words, "cc");
    return words;
}

// So that a new compiler under the old name gets new entries.
static void put_program_identity(Job *job, const char *name) {
    const char *folders = strchr(name, '/') ? NULL : getenv("PATH");
    do {
        size_t length = folders ? strcspn(folders, ":") : 0;
        const char *path =
            length ? arena_format(job->arena, "%.*s/%s", (int)length, folders, name) : name;
        struct stat status;
        if (stat(path, &status) == 0 && S_ISREG(status.st_mode)) {
            buffer_printf(&job->key, "%s %lld %lld\n", path, (long long)status.st_size,
                          (long long)status.st_mtime);
            return;
        }
        folders = folders && folders[length] ? folders + length + 1 : NULL;
    } while (folders);
}

// The code calls nothing but libm and memcpy, which dtac has loaded, so it links with nothing.
// Products and sums of doubles are rounded one by one, as the evaluator's are.
static void plan(Job *job, Effort effort) {
    static const char *const flags[] = {"-w",
                                        "-pipe",
                                        "-fPIC",
                                        "-shared",
                                        "-nostdlib",
                                        "-ffp-contract=off",
                                        "-fno-stack-protector",
                                        "-fno-asynchronous-unwind-tables",
                                        "-x",
                                        "c",
                                        "-"};
    job->command = compiler_words(job->arena);
    buffer_truncate(&job->key, 0);
    FOR_EACH (const char *, word, job->command)
        if (word[0] != '-')
            put_program_identity(job, word);
    VEC_PUSH(job->arena, job->command, effort == EFFORT_BEST ? "-O2" : "-O0");
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        VEC_PUSH(job->arena, job->command, flags[i]);
    struct utsname system;
    buffer_printf(&job->key, "%s\n", uname(&system) == 0 ? system.machine : "");
    FOR_EACH (const char *, word, job->command)
        buffer_printf(&job->key, "%s\n", word);
    buffer_append(&job->key, job->source.data, job->source.length);
}

static bool open_code(Job *job, const char *path, Effort effort) {
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    ModelFunction *const *entries = handle ? dlsym(handle, CHECKER_ENTRIES) : NULL;
    if (!entries) {
        job->module->failure =
            arena_format(job->arena, "cannot load the compiled model: %s", dlerror());
        if (handle)
            (void)dlclose(handle);
        return false;
    }
    checker_bind(job->checker, entries);
    module_free(job->module);
    job->module->handle = handle;
    job->module->effort = effort;
    return true;
}

static bool open_cached(Job *job, Effort effort) {
    plan(job, effort);
    const char *path = job->cache ? cache_find(job->arena, job->cache, &job->key) : NULL;
    return path && open_code(job, path, effort);
}

// The compiler's own temporary files go to the workplace too, so that killing it leaves none.
static bool run_compiler(Job *job, const char *workplace, const char *output) {
    Words command = job->command;
    VEC_UNSHARE(job->arena, command);
    const char *const ending[] = {"-o", output, NULL};
    for (size_t i = 0; i < COUNT_OF(ending); i++)
        VEC_PUSH(job->arena, command, ending[i]);
    const char *before = getenv("TMPDIR");
    before = before ? arena_string(job->arena, before, strlen(before)) : NULL;
    (void)setenv("TMPDIR", workplace, 1);
    Subprocess compiler = {.arguments = command.items, .input = &job->source};
    bool compiled = subprocess_run(&compiler);
    (void)(before ? setenv("TMPDIR", before, 1) : unsetenv("TMPDIR"));
    if (!compiled) {
        job->module->failure =
            arena_format(job->arena, "cannot compile the model: %s", compiler.failure);
        job->module->messages = arena_format(job->arena, "%.2000s", buffer_text(&compiler.errors));
    }
    subprocess_free(&compiler);
    return compiled;
}

static bool compile_in(Job *job, const char *folder, Effort effort) {
    const char *workplace = folder ? workplace_make(job->arena, folder) : NULL;
    if (!workplace)
        return false;
    const char *output = arena_format(job->arena, "%s/model.so", workplace);
    bool loaded = run_compiler(job, workplace, output) && open_code(job, output, effort);
    if (loaded && folder == job->cache)
        cache_store(job->arena, job->cache, &job->key, output);
    workplace_remove(workplace);
    return loaded;
}

bool module_load(Module *module, const Checker *checker, Effort effort,
                 const atomic_int *interrupted) {
    Arena *arena = &checker->unit.context->arena;
    Job job = {module, checker, arena, .cache = cache_folder(arena)};
    checker_write_module(checker, &job.source);
    module->compile_seconds = (double)checker->unit.code.length / BYTES_COMPILED_PER_SECOND;
    module->failure = "there is no folder to compile the model in; set TMPDIR";
    const char *temporary = getenv("TMPDIR");
    bool loaded = open_cached(&job, EFFORT_BEST) ||
                  (effort == EFFORT_QUICK && open_cached(&job, effort)) ||
                  compile_in(&job, job.cache, effort);
    // The cache's disk may be full, or forbid running code.
    if (!loaded && !(interrupted && atomic_load(interrupted)))
        loaded = compile_in(&job, temporary && *temporary ? temporary : "/tmp", effort);
    buffer_free(&job.source);
    buffer_free(&job.key);
    return loaded;
}

void module_explain_failure(const Module *module, Context *context) {
    diag_refuse(context, (Span){0}, "%s", module->failure);
    if (module->messages && *module->messages)
        diag_note(context, (Span){0}, "it wrote:\n%s", module->messages);
    else
        diag_note(context, (Span){0}, "dtac needs gcc or clang; $CC names the one to use");
}

void module_free(Module *module) {
    if (module->handle)
        (void)dlclose(module->handle);
    module->handle = NULL;
}
