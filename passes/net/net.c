#include "passes/net/net.h"

#include "passes/net/configurations.h"
#include "passes/net/lowering.h"
#include "passes/net/unused.h"

static bool is_net(const Automaton *automaton) {
    return automaton->net != NULL;
}

void pass_net(Model *model, const PassOptions *options) {
    (void)options;
    bool valid = true;
    FOR_EACH (Net *, net, model->nets)
        valid = net_find_configurations(model, net) && valid;
    if (!valid)
        return;
    drop_unused_automata(model, is_net);
    FOR_EACH (Automaton *, automaton, model->automata)
        if (automaton->net)
            net_lower(model, automaton);
}
