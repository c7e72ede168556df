// The forms of a query's formula.
#include "frontend/sema/analyzer.h"

#include "ir/eval/eval.h"

#include <assert.h>
#include <string.h>

static Expr *analyze_predicate(Analyzer *analyzer, const AstNode *node, Logic logic) {
    Expr *predicate =
        sema_require_pure(analyzer, analyze_condition(analyzer, node, logic), "a query");
    QueryKind kind = analyzer->query->kind;
    if ((predicate->effects & EFFECT_DEADLOCK) && kind != QUERY_POSSIBLY &&
        kind != QUERY_INVARIANTLY && kind != QUERY_CTL && !query_is_game(analyzer->query))
        return sema_reject(analyzer, node->span,
                           "'deadlock' can be used only under 'E<>' and 'A[]'");
    return predicate;
}

static Expr *optional_predicate(Analyzer *analyzer, const AstNode *node) {
    return node ? analyze_predicate(analyzer, node, LOGIC_PLAIN) : NULL;
}

static void add_value(Analyzer *analyzer, const AstNode *node, Query *query) {
    Expr *value = sema_require_pure(analyzer, analyze_expression(analyzer, node), "a query");
    if (!sema_is_error(value) &&
        (!type_is_number(value->type) || (value->effects & EFFECT_DEADLOCK) ||
         (sema_is_constraint(value) && query_is_symbolic(query))))
        diag_report(analyzer->context, ERROR_TYPE, node->span,
                    "a number is needed here, but this is %s",
                    sema_is_constraint(value) ? "a constraint" : type_description(value->type));
    VEC_PUSH(analyzer->arena, query->values, value);
}

static int32_t analyze_count(Analyzer *analyzer, const AstNode *node) {
    int32_t count = 0;
    if (node && analyze_constant(analyzer, node, "a number of runs", &count) && count < 1)
        diag_error(analyzer->context, node->span, "a number of runs must be at least 1");
    return count;
}

static RunBound analyze_run_bound(Analyzer *analyzer, const AstNode *node) {
    RunBound bound = {.kind = node->flags & FLAG_STEPS ? BOUND_STEPS : BOUND_TIME};
    const AstNode *limit = node->items[0];
    if (node->flags & FLAG_CLOCK) {
        if (limit->kind != NODE_BINARY || limit->op != OP_LE) {
            diag_error(analyzer->context, limit->span,
                       "a run is bounded by '<=T', 'clock<=T' or '#<=N'");
            return bound;
        }
        bound.kind = BOUND_CLOCK;
        bound.clock =
            sema_require_pure(analyzer, analyze_expression(analyzer, limit->items[0]), "a query");
        if (!sema_is_error(bound.clock) && bound.clock->type->kind != TYPE_CLOCK)
            diag_report(analyzer->context, ERROR_TYPE, bound.clock->span,
                        "a clock is needed here, but this is %s",
                        type_description(bound.clock->type));
        limit = limit->items[1];
    }
    bound.limit =
        sema_require_fixed(analyzer, analyze_number(analyzer, limit), "the bound of a run");
    if (bound.kind == BOUND_STEPS)
        bound.limit = sema_require_integer(analyzer, bound.limit, "a number of steps");
    bound.runs = analyze_count(analyzer, node->items[1]);
    return bound;
}

static PathFormula analyze_path(Analyzer *analyzer, const AstNode *probability) {
    const AstNode *path = probability->items[1];
    if (!probability->items[0])
        return (PathFormula){.goal = analyze_predicate(analyzer, path, LOGIC_MITL)};
    PathFormula formula = {.bound = analyze_run_bound(analyzer, probability->items[0]),
                           .always = path->kind == NODE_BOX};
    if (path->kind == NODE_UNTIL)
        formula.holding = optional_predicate(analyzer, path->items[2]);
    formula.goal = optional_predicate(analyzer, path->items[path->count - 1]);
    return formula;
}

// `Pr[..](..) >= p` or `Pr[..](..) >= Pr[..](..)`, or either with `<=`.
static void analyze_test(Analyzer *analyzer, const AstNode *node, Query *query) {
    const AstNode *other = node->items[1];
    bool swapped = other->kind == NODE_PROBABILITY && node->op == OP_LE;
    query->kind = other->kind == NODE_PROBABILITY ? QUERY_COMPARISON : QUERY_HYPOTHESIS;
    if (node->op != OP_GE && node->op != OP_LE)
        diag_error(analyzer->context, node->span, "a probability is tested with '>=' or '<='");
    query->paths[swapped] = analyze_path(analyzer, node->items[0]);
    if (query->kind == QUERY_COMPARISON) {
        query->paths[!swapped] = analyze_path(analyzer, other);
        return;
    }
    query->at_most = node->op == OP_LE;
    Expr *threshold =
        sema_require_fixed(analyzer, analyze_number(analyzer, other), "a probability");
    if (!sema_is_error(threshold) &&
        eval_constant_double(analyzer->model, threshold, &query->threshold) &&
        !(query->threshold >= 0 && query->threshold <= 1))
        diag_error(analyzer->context, other->span, "a probability lies between 0 and 1");
}

static void analyze_quantified(Analyzer *analyzer, const AstNode *node, Query *query) {
    const AstNode *name = node->items[0];
    bool all = node_is_word(name, "A");
    if (!all && !node_is_word(name, "E"))
        diag_report(analyzer->context, ERROR_SYNTAX, name->span, "expected 'A' or 'E', not '%s'",
                    name->text);
    if (node->kind == NODE_BOX)
        query->kind = all ? QUERY_INVARIANTLY : QUERY_POSSIBLY_ALWAYS;
    else
        query->kind = all ? QUERY_EVENTUALLY : QUERY_POSSIBLY;
    query->predicate = optional_predicate(analyzer, node->items[1]);
}

static bool mentions_name(const AstNode *node, const char *name) {
    bool found = node && node->kind == NODE_NAME && node->text == name;
    for (size_t i = 0; node && i < node->count && !found; i++)
        found = mentions_name(node->items[i], name);
    return found;
}

static void analyze_leads_to(Analyzer *analyzer, const AstNode *node, Query *query) {
    const AstNode *premise = node->items[0];
    query->kind = QUERY_LEADS_TO;
    query->predicate = optional_predicate(analyzer, premise);
    query->consequence = optional_predicate(analyzer, node->items[1]);
    if (sema_is_error(query->consequence) && premise->kind == NODE_QUANTIFIER &&
        mentions_name(node->items[1], premise->items[0]->items[0]->text))
        diag_note(analyzer->context, NOWHERE,
                  "a quantifier ends at '-->'; write one query for each value");
}

static void analyze_extreme(Analyzer *analyzer, const AstNode *node, Query *query) {
    const AstNode *name = node->items[0];
    query->kind = node_is_word(name, "sup")   ? QUERY_SUP
                  : node_is_word(name, "inf") ? QUERY_INF
                                              : QUERY_BOUNDS;
    if (node_is_word(name, "sat")) {
        diag_refuse(analyzer->context, name->span, "sequence charts ('sat') are not supported");
        return;
    }
    if (query->kind == QUERY_BOUNDS && !node_is_word(name, "bounds")) {
        diag_report(analyzer->context, ERROR_SYNTAX, name->span,
                    "expected 'sup', 'inf' or 'bounds', not '%s'", name->text);
        return;
    }
    query->predicate = optional_predicate(analyzer, node->items[1]);
    FOR_EACH (const AstNode *, value, *node->items[2])
        add_value(analyzer, value, query);
}

static void analyze_expected(Analyzer *analyzer, const AstNode *node, Query *query) {
    const AstNode *name = node->items[1];
    query->kind = node_is_word(name, "max") ? QUERY_EXPECTED_MAXIMUM : QUERY_EXPECTED_MINIMUM;
    if (!node_is_word(name, "max") && !node_is_word(name, "min"))
        diag_report(analyzer->context, ERROR_SYNTAX, name->span,
                    "expected 'max' or 'min', not '%s'", name->text);
    query->paths[0].bound = analyze_run_bound(analyzer, node->items[0]);
    add_value(analyzer, node->items[2], query);
}

static void analyze_simulation(Analyzer *analyzer, const AstNode *node, Query *query) {
    query->kind = QUERY_SIMULATE;
    query->paths[0].bound = analyze_run_bound(analyzer, node->items[0]);
    FOR_EACH (const AstNode *, value, *node->items[1])
        add_value(analyzer, value, query);
    query->wanted_runs = analyze_count(analyzer, node->items[2]);
    query->predicate = optional_predicate(analyzer, node->items[3]);
}

static bool has_path_operator(const AstNode *node) {
    if (node->kind == NODE_BINARY)
        return has_path_operator(node->items[0]) || has_path_operator(node->items[1]);
    return node->kind == NODE_BOX || node->kind == NODE_DIAMOND;
}

static void analyze_time_arguments(Analyzer *analyzer, const AstNode *arguments, Query *query) {
    if (arguments->count > COUNT_OF(query->paths)) {
        diag_error(analyzer->context, arguments->items[COUNT_OF(query->paths)]->span,
                   "'control_t*' takes at most two arguments");
        return;
    }
    FOR_EACH (const AstNode *, argument, *arguments) {
        Expr *time = sema_require_pure(analyzer, analyze_number(analyzer, argument), "a query");
        query->paths[argument_index].bound.limit =
            argument_index == 0 ? sema_require_fixed(analyzer, time, "the time limit of a game")
                                : time;
    }
}

static void analyze_control(Analyzer *analyzer, const AstNode *node, Query *query) {
    const AstNode *goal = node->items[0], *arguments = node->items[1];
    bool is_until = goal->kind == NODE_UNTIL && !goal->items[1];
    if ((!is_until && goal->kind != NODE_BOX && goal->kind != NODE_DIAMOND) ||
        !node_is_word(goal->items[0], "A")) {
        diag_error(analyzer->context, goal->span,
                   "the goal of a game is 'A[] p', 'A<> q', 'A[p U q]' or 'A[p W q]'");
        return;
    }
    if (goal->kind == NODE_BOX && has_path_operator(goal->items[1])) {
        diag_refuse(analyzer->context, goal->span,
                    "games with a repeated goal ('A[] A<>') are not supported");
        return;
    }
    bool is_safety = goal->kind == NODE_BOX || (goal->flags & FLAG_WEAK);
    query->kind = arguments   ? QUERY_CONTROL_TIME
                  : is_safety ? QUERY_CONTROL_SAFETY
                              : QUERY_CONTROL_REACH;
    if (arguments && is_safety)
        diag_error(analyzer->context, goal->span,
                   "the goal of 'control_t*' is 'A<> q' or 'A[p U q]'");
    if (arguments)
        analyze_time_arguments(analyzer, arguments, query);
    if (goal->kind != NODE_DIAMOND)
        query->predicate = optional_predicate(analyzer, goal->items[is_until ? 2 : 1]);
    if (goal->kind != NODE_BOX)
        query->consequence = optional_predicate(analyzer, goal->items[goal->count - 1]);
}

// `Pr(p)` has no operator that would mark it as MITL, so it is parsed as a call.
static bool is_probability_of_state(const Analyzer *analyzer, const AstNode *node) {
    return node->kind == NODE_CALL && node_is_word(node->items[0], "Pr") &&
           node->items[1]->count == 1 && !symbol_find(analyzer, node->items[0]->text);
}

static void analyze_probability_of_state(Analyzer *analyzer, const AstNode *node, Query *query) {
    query->kind = QUERY_PROBABILITY;
    query->paths[0].goal = analyze_predicate(analyzer, node, LOGIC_PLAIN);
}

static void reject_bare_predicate(Analyzer *analyzer, const AstNode *node) {
    if (sema_is_error(analyze_expression(analyzer, node)))
        return;
    diag_error(analyzer->context, node->span, "this formula does not say when it should hold");
    diag_note(analyzer->context, NOWHERE, "put 'A[]' (always) or 'E<>' (possibly) before it");
}

static void analyze_ctl(Analyzer *analyzer, const AstNode *node, Query *query) {
    query->kind = QUERY_CTL;
    if (node->kind >= NODE_BOX && node->kind <= NODE_SIMULATE) {
        diag_error(analyzer->context, node->span, "a query with 'on' takes a CTL formula");
        diag_note(analyzer->context, NOWHERE,
                  "'A[]' is 'AG' there, 'E<>' is 'EF', 'A<>' is 'AF' and 'E[]' is 'EG'");
        return;
    }
    query->predicate = analyze_predicate(analyzer, node, LOGIC_CTL);
    if (query->net)
        query->predicate = sema_require_net_only(analyzer, query->predicate);
}

// Whether it is a CTL operator, or joins such operators.
static bool is_ctl_formula(const AstNode *node) {
    if (!node || (node->kind >= NODE_BOX && node->kind <= NODE_SIMULATE))
        return false;
    bool found = node->kind == NODE_TEMPORAL || node->kind == NODE_UNTIL;
    for (size_t i = 0; i < node->count && !found; i++)
        found = is_ctl_formula(node->items[i]);
    return found;
}

void analyze_formula(Analyzer *analyzer, const AstNode *node, Query *query) {
    assert(query == analyzer->query);
    if (query->subject != SUBJECT_SYSTEM && (!query->process || is_ctl_formula(node))) {
        analyze_ctl(analyzer, node, query);
        return;
    }
    switch (node->kind) {
    case NODE_BOX:
    case NODE_DIAMOND:
        analyze_quantified(analyzer, node, query);
        break;
    case NODE_LEADS_TO:
        analyze_leads_to(analyzer, node, query);
        break;
    case NODE_EXTREME:
        analyze_extreme(analyzer, node, query);
        break;
    case NODE_CONTROL:
        analyze_control(analyzer, node, query);
        break;
    case NODE_PROBABILITY:
        query->kind = QUERY_PROBABILITY;
        query->paths[0] = analyze_path(analyzer, node);
        break;
    case NODE_EXPECTED:
        analyze_expected(analyzer, node, query);
        break;
    case NODE_SIMULATE:
        analyze_simulation(analyzer, node, query);
        break;
    default:
        if (is_probability_of_state(analyzer, node))
            analyze_probability_of_state(analyzer, node->items[1]->items[0], query);
        else if (node->kind == NODE_BINARY && node->items[0]->kind == NODE_PROBABILITY)
            analyze_test(analyzer, node, query);
        else
            reject_bare_predicate(analyzer, node);
    }
}

static Op temporal_operator(const AstNode *node) {
    const AstNode *name = node->items[0];
    if (node->kind == NODE_UNTIL)
        return node_is_word(name, "E") ? OP_EU : node_is_word(name, "A") ? OP_AU : OP_NONE;
    Op op = OP_EX;
    while (strcmp(op_spelling(op), name->text) != 0)
        op++;
    return op;
}

// Whether an operator stands bare among the && and || of a prefix operator's operand.
static bool joins_temporal(const AstNode *node) {
    if (node->kind != NODE_BINARY || (node->flags & FLAG_PARENTHESIZED) ||
        (node->op != OP_AND && node->op != OP_OR && node->op != OP_IMPLY))
        return false;
    const AstNode *right = node->items[1];
    return right->kind == NODE_TEMPORAL || right->kind == NODE_UNTIL || joins_temporal(right) ||
           joins_temporal(node->items[0]);
}

static Interval temporal_interval(Analyzer *analyzer, const AstNode *node, Op op) {
    Interval interval = analyze_interval(analyzer, node);
    if (node && (op == OP_EX || op == OP_AX))
        diag_error(analyzer->context, node->span, "'%s' takes no interval", op_spelling(op));
    else if (interval.to != INTERVAL_OPEN && interval.to < interval.from)
        diag_error(analyzer->context, node ? node->span : NOWHERE, "this interval is empty");
    return interval;
}

Expr *analyze_temporal(Analyzer *analyzer, const AstNode *node, Logic logic) {
    assert(node->kind == NODE_TEMPORAL || node->kind == NODE_UNTIL);
    Op op = temporal_operator(node);
    if (op == OP_NONE)
        return sema_reject(analyzer, node->span, "an until is written 'E(p U q)' or 'A(p U q)'");
    if (analyzer->query && analyzer->query->process && analyzer->query->kind != QUERY_CTL)
        return sema_reject(
            analyzer, node->span,
            "a CTL operator can stand only in a CTL formula, where 'A[]' is 'AG' and "
            "'A<>' is 'AF'");
    if (analyzer->query && query_is_ctl_on_zones(analyzer->query) && (op == OP_EX || op == OP_AX))
        return sema_reject(analyzer, node->span,
                           "zones have no next state, so 'EX' and 'AX' need 'on regions'");
    if (logic != LOGIC_CTL && analyzer->query && analyzer->query->kind == QUERY_CTL)
        return sema_reject(analyzer, node->span,
                           "only logical operators can join temporal formulas");
    if (logic != LOGIC_CTL)
        return sema_reject(analyzer, node->span,
                           "a CTL formula needs a subject, as in 'on regions: AG p'");
    if (node->kind == NODE_TEMPORAL && joins_temporal(node->items[2])) {
        diag_report(analyzer->context, WARNING_TEMPORAL_PRECEDENCE, node->span,
                    "'%s' reaches as far right as it can, over the next operator too",
                    op_spelling(op));
        diag_note(analyzer->context, NOWHERE, "write '(%s p) && ..' or '%s (p && ..)'",
                  op_spelling(op), op_spelling(op));
    }
    Expr shape = {.kind = EXPR_TEMPORAL, .op = op, .span = node->span};
    shape.interval = temporal_interval(analyzer, node->items[1], op);
    Expr *operands[2] = {analyze_condition(analyzer, node->items[2], logic), NULL};
    if (node->kind == NODE_UNTIL)
        operands[1] = analyze_condition(analyzer, node->items[3], logic);
    return sema_build(analyzer, shape, operands[1] ? 2 : 1, operands);
}

Expr *analyze_mitl(Analyzer *analyzer, const AstNode *node, Logic logic) {
    assert(node->kind == NODE_MITL);
    if (logic != LOGIC_MITL)
        return sema_reject(analyzer, node->span,
                           "only logical operators can join temporal formulas");
    Expr shape = {.kind = EXPR_TEMPORAL, .op = OP_NEXT, .span = node->span};
    while (*op_spelling(shape.op) != *node->items[0]->text)
        shape.op++;
    const AstNode *interval = node->items[1];
    shape.interval = temporal_interval(analyzer, interval, shape.op);
    if (shape.interval.to == INTERVAL_OPEN)
        return sema_reject(analyzer, interval->span, "an interval of MITL must have an end");
    Expr *operands[2] = {NULL};
    for (size_t i = 2; i < node->count; i++)
        operands[i - 2] = analyze_condition(analyzer, node->items[i], logic);
    return sema_build(analyzer, shape, node->count - 2, operands);
}
