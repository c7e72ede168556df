// One run of dtac, and what its commands share.
#ifndef DTAC_DRIVER_DRIVER_H
#define DTAC_DRIVER_DRIVER_H

#include "driver/options.h"
#include "ir/graph.h"
#include "support/output.h"

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_NO_ANSWER = 3 };

typedef struct Driver {
    Context *context;
    Options options;
    Buffer standard_input; // kept, since a model may be read twice
    bool loaded;
} Driver;

// The whole program but for process-wide settings. Returns the exit code.
int driver_main(int count, char *const *arguments);

// A command returns an exit code, and the diagnostics that it recorded can only worsen that: an
// error gives 2, a fault 1, a refusal 3. Standard output is checked for write errors afterwards.
typedef int CommandFunction(Driver *driver);
CommandFunction command_build, command_check, command_info, command_simulate, command_optimize;
CommandFunction graph_configs, graph_regions, graph_zones, graph_tag;

// Reads the model afresh, lowers it to `stage` and shows the warnings. It also makes sure that no
// output is an input. NULL on failure.
Model *driver_load(Driver *driver, Stage stage);

// Writes the outputs, and with them the dependency file if one is wanted, whole or not at all.
// A command that does not call this gets the dependency file written after it succeeds.
bool driver_write(Driver *driver, const Output *outputs, size_t count);

// The stand-alone checker for a model at STAGE_CORE.
bool driver_write_checker(Driver *driver, Model *core, Buffer *program);

// Ctrl-C then sets `options.check.interrupted` instead of ending the program; a second one ends it.
void driver_catch_interrupt(Driver *driver);

// Whether the extension is .dot, .svg, .png or .pdf.
bool is_diagram_path(const char *path);
// What a diagram with that path holds: the DOT text itself, or Graphviz's picture of it.
bool diagram_content(Context *context, const char *path, const Buffer *dot, Buffer *content);
// What `dtac graph` does with a graph: writes it to each -o, or else prints its counts.
int graph_output(Driver *driver, const Graph *graph);

#endif
