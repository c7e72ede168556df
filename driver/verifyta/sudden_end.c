#include "driver/verifyta/sudden_end.h"

#include "support/base/memory.h"
#include "support/base/vec.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGXCPU};

// A signal handler can reach nothing but globals.
static struct {
    const char *model_path;
    const atomic_int *interrupted;
    struct sigaction before[COUNT_OF(signals)];
    atomic_bool has_open_query, has_spoken;
} ending;

static void write_text(int descriptor, const char *text) {
    ssize_t written = write(descriptor, text, strlen(text));
    (void)written;
}

static void say_last_words(const char *on_output, const char *error) {
    if (atomic_exchange(&ending.has_spoken, true))
        return;
    write_text(STDOUT_FILENO, ending.has_open_query ? " -- Aborted.\n" : "");
    write_text(STDOUT_FILENO, on_output);
    write_text(STDERR_FILENO, ending.model_path);
    write_text(STDERR_FILENO, error);
}

static void end_without_memory(void) {
    say_last_words(" -- Out of memory.\n", "::0: [error] Out of memory.\n");
    _Exit(EXIT_FAILURE);
}

// The first Ctrl-C only asks the search to stop, which then says so itself.
static void end_by_signal(int number) {
    if (number != SIGINT || atomic_load(ending.interrupted))
        say_last_words("", "::0: [error] The verification was ended by a signal.\n");
    size_t position = 0;
    while (signals[position] != number)
        position++;
    void (*handler)(int) = ending.before[position].sa_handler;
    if (handler == SIG_DFL)
        _Exit(EXIT_FAILURE);
    handler(number);
}

void sudden_end_watch(const char *model_path, const atomic_int *interrupted) {
    ending.model_path = model_path;
    ending.interrupted = interrupted;
    memory_set_handler(end_without_memory);
    struct sigaction action = {.sa_handler = end_by_signal, .sa_flags = SA_RESTART | SA_NODEFER};
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        if (sigaction(signals[i], NULL, &ending.before[i]) == 0 &&
            ending.before[i].sa_handler != SIG_IGN)
            (void)sigaction(signals[i], &action, NULL);
}

void sudden_end_note_open_query(bool is_open) {
    ending.has_open_query = is_open;
}
