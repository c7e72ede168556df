// Random queries. There are many, since it is the model that costs a run of the C compiler.
#include "tests/differential/draft.h"

enum { QUERIES_PER_KIND = 3 };

static const Template *any_template(Draft *draft) {
    return &draft->templates[roll(draft, 0, draft->template_count - 1)];
}

static const char *process_of(Draft *draft, const Template *template) {
    return template->shape == SHAPE_INDEXED
               ? TEXT(draft, "%s(%d)", template->name, roll(draft, 0, 1))
           : template->shape == SHAPE_SCALAR ? TEXT(draft, "%s(s)", template->name)
                                             : template->name;
}

static const char *quantified(Draft *draft, const Template *template, const char *body) {
    if (template->shape != SHAPE_SCALAR)
        return body;
    if (chance(draft, 25)) {
        const char *related = draft->has_links
                                  ? ONE_OF(draft, "link[s][o]", "next[s] == o", "P(o).peer == s")
                                  : "s != o";
        return TEXT(draft, "(exists (s : id_t) exists (o : id_t) %s && %s && P(o).l%d)", body,
                    related, roll(draft, 0, template->location_count - 1));
    }
    const char *quantifier = ONE_OF(draft, "forall", "exists", "exists");
    return TEXT(draft, "(%s (s : id_t) %s%s)", quantifier, body,
                ONE_OF(draft, "", "", " && flag[s]", " && owner != s"));
}

// One of the process's own, or else a global one; NULL if there is neither.
static const char *member(Draft *draft, const char *process, const Words *own,
                          const Words *global) {
    if (own->count > 0 && (global->count == 0 || chance(draft, 65)))
        return TEXT(draft, "%s.%s", process, pick(draft, own));
    return global->count > 0 ? pick(draft, global) : NULL;
}

static const char *clock_test(Draft *draft, const Template *template, const char *process) {
    const char *clock = member(draft, process, &template->own_clocks, &draft->clocks);
    if (!clock)
        return NULL;
    if (uses(draft, FEATURE_DIFFERENCES) && chance(draft, 25)) {
        const Template *other = any_template(draft);
        const char *owner = other->shape == SHAPE_SCALAR ? process : process_of(draft, other);
        if (other == template || other->shape != SHAPE_SCALAR)
            clock = joined(draft, clock, " - ",
                           member(draft, owner, &other->own_clocks, &draft->clocks));
    }
    const char *op = chance(draft, 8) ? "!=" : random_comparison(draft);
    bool varies = uses(draft, FEATURE_VARIABLE_BOUNDS) && chance(draft, 20);
    return TEXT(draft, "%s %s %s", clock, op,
                varies             ? as_time(draft, "n")
                : chance(draft, 5) ? as_time(draft, "4")
                                   : random_time(draft, 0));
}

static const char *other_test(Draft *draft, const Template *template, const char *process,
                              bool with_clocks) {
    if (template->changing_edges.count > 0 && chance(draft, 30))
        return TEXT(draft, "%s.has(%s)", process, pick(draft, &template->changing_edges));
    if (with_clocks && template->actions.count > 0 && chance(draft, 30))
        return TEXT(draft, "%s.running(%s)", process, pick(draft, &template->actions));
    if (with_clocks && uses(draft, FEATURE_CLOCK_QUERIES) && chance(draft, 65))
        return clock_test(draft, template, process);
    const char *integer = member(draft, process, &template->own_integers, &draft->integers);
    return integer ? TEXT(draft, "%s == %d", integer, roll(draft, 0, 2)) : NULL;
}

static const char *random_atom(Draft *draft, bool with_clocks) {
    if (uses(draft, FEATURE_COUNTER) && chance(draft, 20))
        return TEXT(draft, "(count == %d)", roll(draft, 0, 60));
    const Template *template = any_template(draft);
    const char *process = process_of(draft, template);
    const char *test = chance(draft, 65) ? other_test(draft, template, process, with_clocks) : NULL;
    if (!test || chance(draft, 60))
        test = joined(draft,
                      TEXT(draft, "%s.l%d", process, roll(draft, 0, template->location_count - 1)),
                      " && ", test);
    return TEXT(draft, "%s(%s)", chance(draft, 15) ? "!" : "", quantified(draft, template, test));
}

static const char *random_predicate(Draft *draft, bool with_clocks) {
    const char *predicate = random_atom(draft, with_clocks);
    for (int more = 0; more < 2 && chance(draft, 40); more++) {
        const char *op = ONE_OF(draft, "&&", "&&", "||", "||", "imply");
        predicate = TEXT(draft, "(%s %s %s)", predicate, op, random_atom(draft, with_clocks));
    }
    return predicate;
}

static void ask(Draft *draft, const char *before, const char *formula) {
    buffer_printf(&draft->text, "query q%d: %s%s;\n", ++draft->query_count, before, formula);
}

static void ask_for_values(Draft *draft, const char *kind) {
    const Template *template = any_template(draft);
    const Words none = {0};
    bool has_own = template->shape != SHAPE_SCALAR;
    const char *process = process_of(draft, template);
    const char *values = NULL;
    if (uses(draft, FEATURE_CLOCK_QUERIES))
        values = member(draft, process, has_own ? &template->own_clocks : &none, &draft->clocks);
    if (uses(draft, FEATURE_TOTAL_TIME) && chance(draft, 50))
        values = "now";
    if (!values || chance(draft, 30))
        values = joined(
            draft, values, ", ",
            member(draft, process, has_own ? &template->own_integers : &none, &draft->integers));
    if (has_own && (template->started & 1) && chance(draft, 20))
        values = joined(draft, values, ", ",
                        TEXT(draft, "%s.running(a0) + 2 * %s.running(a%d)", process, process,
                             template->started == 3));
    if (values)
        ask(draft,
            chance(draft, 15) ? TEXT(draft, "%s: ", kind)
                              : TEXT(draft, "%s{%s}: ", kind, random_predicate(draft, true)),
            values);
}

// Seldom true, so that paths are long, yet it cuts delays wherever its clock constraints change.
static const char *rare_predicate(Draft *draft) {
    const char *predicate = NULL;
    for (int i = 0; i < 2; i++) {
        const Template *template = any_template(draft);
        const char *test = clock_test(draft, template, process_of(draft, template));
        predicate =
            joined(draft, predicate, " && ", test ? quantified(draft, template, test) : NULL);
    }
    return joined(draft, predicate, " && ",
                  chance(draft, 50) ? "false" : random_atom(draft, false));
}

// One to three clock constraints, whose borders a delay has to cross or to stop at.
static const char *timed_predicate(Draft *draft) {
    const char *predicate = NULL;
    for (int left = roll(draft, 1, 3); left > 0; left--) {
        const Template *template = any_template(draft);
        const char *test = clock_test(draft, template, process_of(draft, template));
        test = test && chance(draft, 80) ? quantified(draft, template, test)
                                         : random_atom(draft, false);
        predicate =
            TEXT(draft, "(%s)", joined(draft, predicate, ONE_OF(draft, " && ", " || "), test));
    }
    return predicate;
}

static void ask_about_paths(Draft *draft) {
    ask(draft, "A<> ", timed_predicate(draft));
    ask(draft, "E[] ", timed_predicate(draft));
    for (int i = 0; i < 4; i++) {
        const char *cause =
            TEXT(draft, "%s --> ", i % 2 ? timed_predicate(draft) : random_atom(draft, false));
        ask(draft, cause, timed_predicate(draft));
    }
}

void write_queries(Draft *draft) {
    bool has_deadlines = uses(draft, FEATURE_DEADLINES);
    ask(draft, "A[] ", "true");
    ask(draft, "A[] ", "!deadlock");
    for (int i = 0; i < QUERIES_PER_KIND; i++) {
        ask(draft, "E<> ", random_predicate(draft, true));
        ask(draft, "E<> ", random_predicate(draft, true));
        ask(draft, "A[] !", random_predicate(draft, true));
        ask(draft, has_deadlines || chance(draft, 60) ? "E<> deadlock && " : "E<> !deadlock && ",
            random_predicate(draft, !has_deadlines));
        ask(draft, "A<> ", random_predicate(draft, true));
        ask(draft, "E[] !", random_predicate(draft, true));
        const char *cause = TEXT(draft, "%s --> ", random_predicate(draft, true));
        ask(draft, cause, random_predicate(draft, true));
        if (uses(draft, FEATURE_CLOCK_QUERIES)) {
            cause = i == 0 ? "A<> " : TEXT(draft, "%s --> ", random_atom(draft, true));
            ask(draft, cause, rare_predicate(draft));
        }
        if (uses(draft, FEATURE_LIVENESS))
            ask_about_paths(draft);
        ask_for_values(draft, "sup");
        ask_for_values(draft, i == 0 ? "inf" : ONE_OF(draft, "inf", "bounds"));
    }
}

static const char *random_goal(Draft *draft) {
    if (!uses(draft, FEATURE_CLOCK_QUERIES) || chance(draft, 50))
        return chance(draft, 10) ? "false" : random_predicate(draft, true);
    return chance(draft, 70) ? timed_predicate(draft) : rare_predicate(draft);
}

// Time alone often brings this about, so that only the time allowed decides a response.
static const char *or_late(Draft *draft, const char *goal) {
    const Template *template = any_template(draft);
    const char *clock =
        member(draft, process_of(draft, template), &template->own_clocks, &draft->clocks);
    if (!clock)
        return goal;
    const char *relation = ONE_OF(draft, ">=", ">=", ">", "==");
    const char *late = TEXT(draft, "%s %s %s", clock, relation, random_time(draft, 1));
    return TEXT(draft, "(%s) || %s", goal, quantified(draft, template, late));
}

void write_requirements(Draft *draft) {
    ask(draft, "A[] ", "true");
    for (int i = 0; i < 3 * QUERIES_PER_KIND; i++) {
        ask(draft, i % 2 ? "A<> " : "E[] !",
            TEXT(draft, "(%s) assume nonzeno", random_goal(draft)));
        const char *cause = random_predicate(draft, true);
        // That a state is left is true far more often than that another one is reached.
        const char *goal = chance(draft, 40) ? TEXT(draft, "!(%s)", cause) : random_goal(draft);
        if (i % 2)
            goal = or_late(draft, TEXT(draft, "!(%s)", cause));
        const char *response = TEXT(draft, "%s --> %s", cause, goal);
        const char *time =
            chance(draft, 15) ? "1.5" : as_time(draft, ONE_OF(draft, "0", "0", "1", "1", "2", "3"));
        if (uses(draft, FEATURE_UNIT) && time[1] == '.')
            time = "T";
        ask(draft, response, " assume nonzeno");
        ask(draft, response, TEXT(draft, " within %s", time));
        ask(draft, response, TEXT(draft, " within %s assume nonzeno", time));
    }
}

// Asks for a game's strategy, and then a question that it must answer with yes.
static void ask_with_strategy(Draft *draft, const char *game, const char *promise) {
    const char *name = TEXT(draft, "S%d", draft->query_count + 1);
    ask(draft, TEXT(draft, "strategy %s = ", name), game);
    ask(draft, promise, TEXT(draft, " under %s", name));
}

void write_games(Draft *draft) {
    ask(draft, "A[] ", "true");
    for (int i = 0; i < 2 * QUERIES_PER_KIND; i++) {
        const char *avoided = random_predicate(draft, true);
        const char *goal = random_predicate(draft, true);
        const char *always = TEXT(draft, "A[] !%s", avoided);
        const char *eventually = TEXT(draft, "A<> %s", goal);
        const char *until = TEXT(draft, "A[!%s U %s]", avoided, goal);
        const char *reaching[] = {TEXT(draft, "control: %s", eventually),
                                  TEXT(draft, "control: %s", until),
                                  TEXT(draft, "control_t*: %s", i % 3 ? eventually : until)};
        for (int j = 0; j < (int)COUNT_OF(reaching); j++)
            if (j == i / 2)
                ask_with_strategy(draft, reaching[j], eventually);
            else
                ask(draft, "", reaching[j]);
        ask(draft, "control: ", TEXT(draft, "A[!%s W %s]", avoided, goal));
        int safety = draft->query_count + 1;
        ask_with_strategy(draft, TEXT(draft, "control: %s", always), always);
        ask(draft, "E<> ", TEXT(draft, "%s under S%d", goal, safety));
    }
}
