// Automata in the syntax of .dta: locations, edges, actions and rules.
#include "ir/print/parts.h"

#include "ir/action.h"
enum { LINE_WIDTH = 100 };

void print_sync(Printer *printer, const Edge *edge) {
    print_operand(printer, edge->channel, PRECEDENCE_POSTFIX);
    print_text(printer, edge->sync == SYNC_SEND ? "!" : "?");
}

void print_rate(Printer *printer, const Location *location) {
    if (location->rate)
        print_operand(printer, location->rate, PRECEDENCE_CONDITIONAL + 1);
    else
        print_text(printer, "1");
    if (location->rate_divisor) {
        print_text(printer, " : ");
        print_operand(printer, location->rate_divisor, PRECEDENCE_CONDITIONAL + 1);
    }
}

static const char *location_name(const Printer *printer, const Location *location) {
    return names_member(printer->names, location, location->name);
}

// `separator` stands before each clause: a space, or a new line with its indentation.
static void begin_clause(Printer *printer, const char *separator, const char *keyword) {
    buffer_printf(printer->out, "%s%s ", separator, keyword);
}

static void print_select_clause(Printer *printer, const char *separator,
                                const VariableList *selects) {
    if (selects->count > 0) {
        begin_clause(printer, separator, "select");
        print_selects(printer, selects);
    }
}

static void print_expr_clause(Printer *printer, const char *separator, const char *keyword,
                              const Expr *expr) {
    if (expr) {
        begin_clause(printer, separator, keyword);
        print_expr(printer, expr);
    }
}

static void print_do_clause(Printer *printer, const char *separator, const ExprList *updates) {
    if (updates->count > 0) {
        begin_clause(printer, separator, "do");
        print_expr_list(printer, updates);
    }
}

static bool has_branch_with_test_code(const Printer *printer, const Edge *edge) {
    FOR_EACH (const Branch *, branch, edge->branches)
        if (branch->test_code && printer->dialect == DIALECT_DTA)
            return true;
    return false;
}

static void begin_branch_line(Printer *printer, const Branch *branch) {
    print_text(printer, "\n");
    printer->indent += 2;
    print_directive(printer, DIRECTIVE_TEST_CODE, branch->test_code);
    print_indent(printer);
    printer->indent -= 2;
}

static void print_branches(Printer *printer, const char *separator, const Edge *edge) {
    bool on_own_lines = has_branch_with_test_code(printer, edge);
    print_text(printer, "{");
    FOR_EACH (const Branch *, branch, edge->branches) {
        if (on_own_lines)
            begin_branch_line(printer, branch);
        else
            print_text(printer, separator);
        names_enter_scope(printer->names);
        FOR_EACH (const Variable *, select, branch->selects)
            names_declare(printer->names, select, select->name, ROLE_VALUE);
        if (branch->weight)
            print_operand(printer, branch->weight, PRECEDENCE_CONDITIONAL + 1);
        else
            print_text(printer, "1");
        buffer_printf(printer->out, ": %s", location_name(printer, branch->target));
        print_select_clause(printer, " ", &branch->selects);
        print_do_clause(printer, " ", &branch->updates);
        print_text(printer, ";");
        names_leave_scope(printer->names);
    }
    print_text(printer, " }");
}

static void print_starts_clause(Printer *printer, const char *separator, const char *keyword,
                                const StartList *starts) {
    if (starts->count == 0)
        return;
    begin_clause(printer, separator, keyword);
    print_text(printer, start_names(printer->model->arena, starts));
}

static void print_timing_clauses(Printer *printer, const char *separator, const Edge *edge) {
    if (edge->start.action) {
        buffer_printf(printer->out, "%sstart %s", separator, edge->start.action->name);
        if (edge->start.clock)
            buffer_printf(printer->out, " as %s", edge->start.clock->name);
    }
    print_starts_clause(printer, separator, "after", &edge->after);
    print_starts_clause(printer, separator, "cancel", &edge->cancel);
    if (edge->deadline == DEADLINE_WHEN) {
        begin_clause(printer, separator, "deadline");
        print_expr(printer, edge->deadline_when);
    } else if (edge->deadline != DEADLINE_NONE) {
        buffer_printf(printer->out, "%s%s", separator,
                      edge->deadline == DEADLINE_EAGER ? "eager" : "delayable");
    }
}

// In a lowered model an action or a rule is only a name for traces, which is what `on` gives.
static Name event_of(const Printer *printer, const Edge *edge) {
    if (edge->event || printer->dialect == DIALECT_PLAIN)
        return edge->event;
    if (edge->rule)
        return edge->rule->name;
    return edge->start.action ? edge->start.action->name : NULL;
}

static void print_clauses(Printer *printer, const char *separator, const Edge *edge) {
    print_select_clause(printer, separator, &edge->selects);
    Name event = printer->dialect == DIALECT_UPPAAL ? NULL : event_of(printer, edge);
    if (event)
        buffer_printf(printer->out, "%son %s", separator, names_label(printer->names, event));
    print_expr_clause(printer, separator, "when", edge->guard);
    if (edge->sync != SYNC_NONE) {
        begin_clause(printer, separator, "sync");
        print_sync(printer, edge);
    }
    print_do_clause(printer, separator, &edge->updates);
    if (printer->dialect == DIALECT_PLAIN)
        print_timing_clauses(printer, separator, edge);
    if (edge->uncontrollable)
        buffer_printf(printer->out, "%suncontrollable", separator);
}

static void print_separated_edge(Printer *printer, const char *separator, const Edge *edge) {
    names_enter_scope(printer->names);
    FOR_EACH (const Variable *, select, edge->selects)
        names_declare(printer->names, select, select->name, ROLE_VALUE);
    buffer_printf(printer->out, "%s -> ", location_name(printer, edge->source));
    if (edge->target)
        print_text(printer, location_name(printer, edge->target));
    else
        print_branches(printer, separator, edge);
    print_clauses(printer, separator, edge);
    names_leave_scope(printer->names);
}

void print_edge(Printer *printer, const Edge *edge) {
    print_separated_edge(printer, " ", edge);
}

const char *edge_text(Model *model, const Edge *edge) {
    Buffer text = {0};
    print_edge(&(Printer){.model = model, .out = &text}, edge);
    return buffer_finish(&text, model->arena);
}

// On one line if that fits, else a clause to a line.
static void print_wrapped_edge(Printer *printer, const Edge *edge, bool labelled) {
    size_t start = printer->out->length;
    if (labelled)
        buffer_printf(printer->out, "%s: ", names_label(printer->names, edge->label));
    size_t after_label = printer->out->length;
    print_edge(printer, edge);
    if (printer->out->length - start > LINE_WIDTH) {
        buffer_truncate(printer->out, after_label);
        print_separated_edge(printer, "\n      ", edge);
    }
    print_text(printer, ";");
}

static void print_edges(Printer *printer, const Automaton *automaton) {
    Arena *arena = printer->model->arena;
    Map labels = {0}; // a split edge leaves several with one label, which only the first keeps
    FOR_EACH (const Edge *, edge, automaton->edges) {
        bool labelled = edge->label && printer->dialect != DIALECT_UPPAAL &&
                        (printer->dialect == DIALECT_PLAIN || !map_get(&labels, edge->label));
        if (labelled)
            map_put(arena, &labels, edge->label, edge);
        print_directive(printer, DIRECTIVE_TEST_CODE, edge->test_code);
        print_open_line(printer, edge->comments);
        print_wrapped_edge(printer, edge, labelled);
        if (printer->dialect == DIALECT_PLAIN && edge->rule)
            buffer_printf(printer->out, " /* rule %s */", edge->rule->name);
        if (printer->dialect == DIALECT_PLAIN && edge->silent)
            print_text(printer, " /* silent */");
        print_close_line(printer, edge->comments);
    }
}

static void print_location_notes(Printer *printer, const Location *location) {
    if (location->stands_for)
        buffer_printf(printer->out, " /* for %s */", location->stands_for->name);
    FOR_EACH (Start, start, location->maximal)
        buffer_printf(printer->out, "%s%s", start_index > 0 ? ", " : " /* maximal ",
                      start.action->name);
    print_text(printer, location->maximal.count > 0 ? " */" : "");
}

static void print_location(Printer *printer, const Automaton *automaton, const Location *location) {
    static const char *const urgencies[] = {
        [URGENCY_NONE] = "", [URGENCY_URGENT] = "urgent ", [URGENCY_COMMITTED] = "committed "};
    print_directive(printer, DIRECTIVE_TEST_ENTER, location->test_enter);
    print_directive(printer, DIRECTIVE_TEST_EXIT, location->test_exit);
    print_open_line(printer, location->comments);
    buffer_printf(printer->out, "%s%slocation %s", location == automaton->initial ? "initial " : "",
                  urgencies[location->urgency], location_name(printer, location));
    print_expr_clause(printer, " ", "invariant", location->invariant);
    if (location->rate || location->rate_divisor) {
        begin_clause(printer, " ", "rate");
        print_rate(printer, location);
    }
    print_text(printer, ";");
    if (printer->dialect == DIALECT_PLAIN)
        print_location_notes(printer, location);
    print_close_line(printer, location->comments);
}

const char *rule_locations_text(Model *model, const Rule *rule) {
    if (rule->at_anywhere)
        return "*";
    Buffer text = {0};
    FOR_EACH (const Location *, location, rule->at)
        buffer_printf(&text, "%s%s", location_index > 0 ? ", " : "", location->name);
    return buffer_finish(&text, model->arena);
}

static void print_rule(Printer *printer, const Rule *rule) {
    static const char *const verbs[] = {[RULE_REMOVE] = "remove",
                                        [RULE_KEEP] = "keep",
                                        [RULE_FORBID] = "forbid",
                                        [RULE_ADD] = "add"};
    print_gap(printer);
    print_open_line(printer, rule->comments);
    buffer_printf(printer->out, "rule %s", rule->name);
    FOR_EACH (const Location *, variable, rule->variables)
        buffer_printf(printer->out, "%s%s", variable_index > 0 ? ", " : "(", variable->name);
    buffer_printf(printer->out, "%s at %s%s", rule->variables.count > 0 ? ")" : "",
                  rule_locations_text(printer->model, rule), rule->first ? " first" : "");
    print_clauses(printer, " ", rule->loop);
    print_text(printer, " {\n");
    printer->indent++;
    FOR_EACH (RuleItem, item, rule->items) {
        if (item.by_label && item.edge->sibling)
            continue; // the last edge of a label speaks for all
        print_indent(printer);
        buffer_printf(printer->out, "%s ", verbs[item.verb]);
        if (item.by_label)
            buffer_printf(printer->out, "%s;", item.edge->label);
        else
            print_wrapped_edge(printer, item.edge, item.edge->label != NULL);
        print_text(printer, "\n");
    }
    printer->indent--;
    print_indent(printer);
    print_text(printer, "}");
    print_close_line(printer, rule->comments);
}

void print_action_length(Printer *printer, const Action *action) {
    print_text(printer, action->longest ? "[" : "");
    print_expr(printer, action->duration);
    if (action->longest) {
        print_text(printer, ",");
        print_expr(printer, action->longest);
        print_text(printer, "]");
    }
}

static void print_actions(Printer *printer, const Automaton *automaton) {
    FOR_EACH (const Action *, action, automaton->actions) {
        print_indent(printer);
        buffer_printf(printer->out, "action %s lasts ", action->name);
        print_action_length(printer, action);
        print_text(printer, ";\n");
    }
}

static void print_locations(Printer *printer, const Automaton *automaton) {
    FOR_EACH (const Location *, location, automaton->locations) {
        names_declare(printer->names, location, location->name, ROLE_VALUE);
        // Only in UPPAAL does a location hide a variable from the automaton's expressions.
        if (printer->dialect != DIALECT_UPPAAL)
            names_withdraw(printer->names, location);
    }
    FOR_EACH (const Location *, location, automaton->locations)
        print_location(printer, automaton, location);
}

static const char *block_keyword(const Automaton *automaton) {
    if (automaton->modes)
        return "modes";
    return automaton->net ? "net" : automaton->plant ? "plant" : "automaton";
}

void print_automaton(Printer *printer, const Automaton *automaton) {
    Names *names = printer->names;
    print_open_line(printer, automaton->comments);
    buffer_printf(printer->out, "%s %s", block_keyword(automaton),
                  names_declare(names, automaton, automaton->name, ROLE_VALUE));
    names_enter_scope(names);
    if (automaton->parameters.count > 0) {
        print_text(printer, "(");
        print_parameters(printer, &automaton->parameters);
        print_text(printer, ")");
    }
    print_text(printer, " {\n");
    printer->indent++;
    print_declarations(printer, &automaton->declarations);
    if (printer->dialect == DIALECT_PLAIN)
        print_actions(printer, automaton);
    print_gap(printer);
    if (automaton->modes)
        print_modes(printer, automaton->modes);
    if (automaton->net)
        print_net(printer, automaton->net);
    if (automaton->plant)
        print_plant(printer, automaton->plant);
    print_locations(printer, automaton);
    if (automaton->edges.count > 0)
        print_gap(printer);
    print_edges(printer, automaton);
    FOR_EACH (const Rule *, rule, automaton->rules)
        print_rule(printer, rule);
    printer->indent--;
    names_leave_scope(names);
    print_text(printer, "}");
    print_close_line(printer, automaton->comments);
}
