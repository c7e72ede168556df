#include "tests/fuzz/fuzz_runs.h"

#include "driver/cli/driver.h"
#include "tests/fuzz/finding.h"
#include "tests/fuzz/fuzz_xtr.h"

#include <string.h>

// Every run of it is short, so `random` and `until` end soon.
static char model[] = DTAC_SOURCE_DIR "/tests/fuzz/runs.dta";
static char *const files[] = {"run.json", "run.xtr", "run.txt", "run.svg"};
static const char blanks[] = " \t\r";

typedef struct Ending {
    int code;
    bool complained;
} Ending;

// The C library lets its standard streams be replaced, which leaves their descriptors to libFuzzer.
static Ending run_dtac(char *const *arguments, int count, const char *script, size_t length) {
    FILE *const usual[] = {stdin, stdout, stderr};
    char *errors = NULL;
    size_t error_length = 0;
    FILE *input = fmemopen((void *)script, length, "r"), *output = fopen("/dev/null", "w");
    FILE *messages = open_memstream(&errors, &error_length);
    require(input && output && messages, "the streams cannot be opened");
    stdin = input, stdout = output, stderr = messages;
    int code = driver_main(count, arguments);
    stdin = usual[0], stdout = usual[1], stderr = usual[2];
    (void)fclose(input), (void)fclose(output), (void)fclose(messages);
    // Messages show the input's lines, which may have the same words further on.
    const char *alarm = strstr(errors, "dtac: error: internal error");
    require(!alarm || (alarm > errors && alarm[-1] != '\n'), errors);
    require(code != EXIT_BAD_INPUT || error_length > 0, "bad input gets no message");
    free(errors);
    return (Ending){code, error_length > 0};
}

static bool simulate(const char *script, size_t length) {
    Ending ending = run_dtac((char *[]){"dtac", "simulate", "-w", model}, 4, script, length);
    return ending.code == EXIT_DONE && !ending.complained;
}

static bool replay(const uint8_t *data, size_t size) {
    static const char script[] = "load run.json\nnext 3\ngoto 1\ngoto 40\nsave run.json\n";
    FILE *file = fopen(files[0], "wb");
    require(file && fwrite(data, 1, size, file) == size && fclose(file) == 0, "no file is written");
    char *arguments[] = {"dtac", "replay", "-w", model, files[0], "--json"};
    int code = run_dtac(arguments, size % 2 ? 6 : 5, "\n", 1).code;
    if (code != EXIT_BAD_INPUT)
        simulate(script, strlen(script));
    return code == EXIT_DONE;
}

static bool is_own_file(const char *name, size_t length) {
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (strlen(files[i]) == length && memcmp(files[i], name, length) == 0)
            return true;
    return false;
}

// A command may be cut short, and `s` alone means `state`.
static bool names_another_file(const char *line) {
    line += strspn(line, blanks);
    if (strncmp(line, "sa", 2) != 0 && *line != 'l')
        return false;
    line += strcspn(line, " \t\r\n");
    line += strspn(line, blanks);
    size_t length = strcspn(line, "\n");
    return length > 0 && !is_own_file(line, length);
}

static bool keeps_to_own_files(const uint8_t *data, size_t size) {
    Buffer script = {0};
    buffer_append(&script, data, size);
    const char *text = buffer_text(&script);
    bool keeps = true;
    for (size_t i = 0; keeps && i < size; i++)
        keeps = text[i] != '\n' || !names_another_file(text + i + 1);
    buffer_free(&script);
    return keeps;
}

bool fuzz_runs(const uint8_t *data, size_t size) {
    if (size == 0 || (*data != '{' && *data != '#'))
        return fuzz_xtr(data, size);
    bool succeeded = *data == '{'
                         ? replay(data, size)
                         : keeps_to_own_files(data, size) && simulate((const char *)data, size);
    for (size_t i = 0; i < COUNT_OF(files); i++)
        (void)remove(files[i]);
    return succeeded;
}
