#include "driver/jobs/compiler.h"

#include "driver/jobs/cache.h"
#include "support/base/vec.h"
#include "support/map.h"
#include "support/subprocess.h"
#include "support/termination.h"

#include <assert.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

static const char COMPILER_ADVICE[] = "dtac needs gcc or clang; $CC names the one to use";
static const char FOLDER_ADVICE[] =
    "$XDG_CACHE_HOME or $TMPDIR must name a folder that has room and lets programs run";

typedef VEC(const char *) Words;

typedef struct CompilerCall {
    Compilation *compilation;
    Arena *arena;
    const char *cache; // may be NULL
    Buffer key;
    Words command; // without the output
} CompilerCall;

// Reads a word as a shell does, with its quotes and backslashes, but expands nothing.
static const char *read_shell_word(Arena *arena, const char **text) {
    Buffer word = {0};
    const char *at = *text;
    for (char quote = '\0'; *at && (quote || !strchr(" \t\n", *at)); at++) {
        if (quote ? *at == quote : *at == '\'' || *at == '"')
            quote = (char)(quote ? '\0' : *at);
        else if (*at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1]))))
            buffer_putc(&word, *++at);
        else
            buffer_putc(&word, *at);
    }
    *text = at;
    return buffer_finish(&word, arena);
}

// $CC may hold arguments, as in make; one that names an existing file is taken whole.
static Words compiler_words(Arena *arena) {
    const char *given = getenv("CC");
    Words words = {0};
    if (given && strchr(given, '/') && access(given, X_OK) == 0) {
        VEC_PUSH(arena, words, given);
        return words;
    }
    for (const char *at = given ? given : ""; *(at += strspn(at, " \t\n"));) {
        const char *word = read_shell_word(arena, &at);
        VEC_PUSH(arena, words, word);
    }
    if (!words.count)
        VEC_PUSH(arena, words, "cc");
    return words;
}

// The key holds the program's size and date, so that a new compiler under the old name gets new
// entries.
static void put_program_identity(CompilerCall *call, const char *name) {
    const char *folders = strchr(name, '/') ? NULL : getenv("PATH");
    do {
        size_t length = folders ? strcspn(folders, ":") : 0;
        const char *path =
            length ? arena_format(call->arena, "%.*s/%s", (int)length, folders, name) : name;
        struct stat status;
        if (stat(path, &status) == 0 && S_ISREG(status.st_mode)) {
            buffer_printf(&call->key, "%s %lld %lld\n", path, (long long)status.st_size,
                          (long long)status.st_mtime);
            return;
        }
        folders = folders && folders[length] ? folders + length + 1 : NULL;
    } while (folders);
}

// The code calls nothing but libm and memcpy, which dtac has loaded, so it links with nothing.
// Products and sums of doubles are rounded one by one, as the evaluator's are, whatever $CC says.
static CompilerCall prepare_call(Compilation *compilation) {
    static const char *const flags[] = {"-w",
                                        "-pipe",
                                        "-fPIC",
                                        "-shared",
                                        "-nostdlib",
                                        "-fno-fast-math",
                                        "-ffp-contract=off",
                                        "-fno-stack-protector",
                                        "-fno-asynchronous-unwind-tables",
                                        "-x",
                                        "c",
                                        "-"};
    assert(!compilation->handle);
    Arena *arena = &compilation->arena;
    CompilerCall call = {compilation, arena, cache_folder(arena), .command = compiler_words(arena)};
    FOR_EACH (const char *, word, call.command)
        if (word[0] != '-')
            put_program_identity(&call, word);
    VEC_PUSH(arena, call.command, compilation->optimize ? "-O2" : "-O0");
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        VEC_PUSH(arena, call.command, flags[i]);
    struct utsname system;
    buffer_printf(&call.key, "%s\n", uname(&system) == 0 ? system.machine : "");
    FOR_EACH (const char *, word, call.command)
        buffer_printf(&call.key, "%s\n", word);
    buffer_append(&call.key, compilation->source.data, compilation->source.length);
    return call;
}

static bool open_code(CompilerCall *call, const char *path) {
    Compilation *compilation = call->compilation;
    compilation->handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (compilation->handle)
        return true;
    compilation->failure = "cannot load the compiled model";
    compilation->messages = arena_format(call->arena, "%s", dlerror());
    compilation->advice = access(path, F_OK) == 0 ? FOLDER_ADVICE : COMPILER_ADVICE;
    return false;
}

static bool open_cached(CompilerCall *call) {
    const char *path = call->cache ? cache_find(call->arena, call->cache, &call->key) : NULL;
    return path && open_code(call, path);
}

bool compilation_from_cache(Compilation *compilation) {
    CompilerCall call = prepare_call(compilation);
    bool loaded = open_cached(&call);
    buffer_free(&call.key);
    return loaded;
}

// Each key has a byte of the file. A lock only saves work, so it is no matter if it cannot be had.
static void set_lock(const CompilerCall *call, short type) {
    enum { POLL_NANOSECONDS = 1000000 };
    const Compilation *compilation = call->compilation;
    struct flock byte = {.l_type = type,
                         .l_whence = SEEK_SET,
                         .l_start = (off_t)(hash_bytes(call->key.data, call->key.length) >> 34),
                         .l_len = 1};
    while (fcntl(fileno(compilation->locks), F_SETLK, &byte) != 0 &&
           (errno == EAGAIN || errno == EACCES) &&
           !(compilation->cancelled && atomic_load(compilation->cancelled)))
        (void)nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
}

// The compiler's own temporary files go to the work folder too, so that killing it leaves none.
static bool run_compiler(CompilerCall *call, const char *work_folder, const char *output) {
    Compilation *compilation = call->compilation;
    Words command = {0};
    FOR_EACH (const char *, word, call->command)
        VEC_PUSH(call->arena, command, word);
    const char *const ending[] = {"-o", output, NULL};
    for (size_t i = 0; i < COUNT_OF(ending); i++)
        VEC_PUSH(call->arena, command, ending[i]);
    Subprocess compiler = {.arguments = command.items,
                           .setting = arena_format(call->arena, "TMPDIR=%s", work_folder),
                           .has_children = true,
                           .input = &compilation->source,
                           .cancelled = compilation->cancelled};
    bool compiled = subprocess_run(&compiler);
    if (!compiled) {
        compilation->failure =
            arena_format(call->arena, "cannot compile the model with '%s'", call->command.items[0]);
        compilation->messages =
            arena_format(call->arena, "%s%s%.2000s", compiler.failure,
                         compiler.errors.length ? ":\n" : "", buffer_text(&compiler.errors));
        bool is_full = strstr(compilation->messages, strerror(ENOSPC));
        compilation->advice = is_full ? FOLDER_ADVICE : COMPILER_ADVICE;
    }
    subprocess_free(&compiler);
    return compiled;
}

static bool compile_in(CompilerCall *call, const char *folder) {
    const atomic_int *cancelled = call->compilation->cancelled;
    if (!folder || termination_pending() || (cancelled && atomic_load(cancelled)))
        return false;
    const char *work_folder = cache_make_work_folder(call->arena, folder);
    if (!work_folder)
        return false;
    const char *output = arena_format(call->arena, "%s/model.so", work_folder);
    bool loaded = run_compiler(call, work_folder, output) && open_code(call, output);
    if (loaded && folder == call->cache)
        cache_store(call->arena, call->cache, &call->key, output);
    cache_remove_work_folder(work_folder);
    return loaded;
}

bool compilation_run(Compilation *compilation) {
    CompilerCall call = prepare_call(compilation);
    bool takes_turns = compilation->locks && call.cache && access(call.cache, W_OK) == 0;
    if (takes_turns)
        set_lock(&call, F_WRLCK);
    bool loaded = takes_turns && open_cached(&call);
    compilation->failure = "there is no folder to compile the model in";
    compilation->messages = NULL;
    compilation->advice = FOLDER_ADVICE;
    const char *temporary = getenv("TMPDIR");
    termination_hold();
    // The cache's disk may be full, or forbid running code.
    loaded = loaded || compile_in(&call, call.cache) ||
             compile_in(&call, temporary && *temporary ? temporary : "/tmp");
    termination_release();
    if (takes_turns)
        set_lock(&call, F_UNLCK);
    buffer_free(&call.key);
    return loaded;
}

void compilation_free(Compilation *compilation) {
    if (compilation->handle)
        (void)dlclose(compilation->handle);
    buffer_free(&compilation->source);
    arena_free(&compilation->arena);
    *compilation = (Compilation){0};
}
