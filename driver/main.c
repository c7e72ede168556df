#include "driver/cli/driver.h"
#include "driver/verifyta/verifyta.h"
#include "support/termination.h"

#include <signal.h>
#include <sys/resource.h>

// Passes recurse over expressions and calls, which may each nest LIMIT_NESTING deep.
static void allow_deep_recursion(void) {
    const rlim_t wanted = (rlim_t)96 << 20;
    struct rlimit stack;
    if (getrlimit(RLIMIT_STACK, &stack) != 0 || stack.rlim_cur >= wanted)
        return;
    stack.rlim_cur = stack.rlim_max < wanted ? stack.rlim_max : wanted;
    (void)setrlimit(RLIMIT_STACK, &stack);
}

int main(int count, char **arguments) {
    allow_deep_recursion();
    // A closed pipe or a file size limit is a failed write, to be reported and cleaned up after.
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    termination_watch();
    int first = verifyta_first_argument(count, arguments);
    return first ? verifyta_main(count - first, arguments + first) : driver_main(count, arguments);
}
