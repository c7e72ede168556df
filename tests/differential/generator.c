// The declarations, automata and system line of a random model.
#include "tests/differential/draft.h"

#include <string.h>

unsigned random_features(Random *random, unsigned wanted) {
    int density = random_between(random, 12, 50);
    unsigned features = 0;
    for (unsigned feature = 1; feature < FEATURE_END; feature <<= 1) {
        bool is_rare = feature & (FEATURE_FAULTS | FEATURE_DECIMALS | FEATURE_CLOCK_ARRAYS |
                                  FEATURE_HOOKS | FEATURE_CROWD);
        bool is_common = feature & (FEATURE_VARIABLES | FEATURE_CLOCK_QUERIES);
        if (random_between(random, 1, 100) <= (is_rare ? density / 4 : is_common ? 60 : density))
            features |= feature;
    }
    features |= wanted;
    // Statistical runs do not follow priorities.
    if (features & FEATURE_RANDOM_RUNS)
        features &= ~(unsigned)FEATURE_PRIORITIES;
    // Deadlines are not supported together with these.
    unsigned rivals = FEATURE_PRIORITIES | FEATURE_HOOKS;
    bool keeps_rivals =
        (wanted & rivals) || (!(wanted & FEATURE_DEADLINES) && random_between(random, 0, 1));
    if ((features & FEATURE_DEADLINES) && (features & rivals))
        features &= ~(keeps_rivals ? FEATURE_DEADLINES : rivals);
    if (features & (FEATURE_VARIABLE_BOUNDS | FEATURE_FAULTS | FEATURE_CLOCK_ARRAYS |
                    FEATURE_HOOKS | FEATURE_STRUCTURES))
        features |= FEATURE_VARIABLES;
    // Zones are split at each value in the range of a difference's bound, so that must stay small.
    if ((features & FEATURE_DECIMALS) ||
        ((features & FEATURE_DIFFERENCES) && (features & FEATURE_VARIABLE_BOUNDS)))
        features &= ~(unsigned)FEATURE_UNIT;
    return features;
}

static void declare(Draft *draft, Words *words, const char *type, const char *name) {
    WRITE(draft, "%s %s;\n", type, name);
    VEC_PUSH(draft->arena, *words, name);
}

static void write_channels(Draft *draft) {
    bool urgent = uses(draft, FEATURE_URGENT_CHANNELS);
    if (uses(draft, FEATURE_BINARY))
        declare(draft, &draft->channels, "chan", "c");
    if (uses(draft, FEATURE_BROADCAST))
        declare(draft, &draft->channels, "broadcast chan", "b");
    if (urgent && chance(draft, 60))
        declare(draft, &draft->channels, "urgent chan", "u");
    else if (urgent)
        declare(draft, &draft->channels, "urgent broadcast chan", "ub");
    if (uses(draft, FEATURE_BINARY) && uses(draft, FEATURE_SELECTS | FEATURE_PARAMETERS))
        declare(draft, &draft->channels, "chan", "ca[3]");
    if (uses(draft, FEATURE_BROADCAST) && chance(draft, 25))
        declare(draft, &draft->channels, "broadcast chan", "ba[3]");
    if (!uses(draft, FEATURE_PRIORITIES) || draft->channels.count == 0 || chance(draft, 25))
        return;
    const char *order = "default";
    FOR_EACH (const char *, channel, draft->channels) {
        const char *name = arena_string(draft->arena, channel, strcspn(channel, "["));
        const char *between = ONE_OF(draft, " < ", " < ", ", ");
        order = chance(draft, 50) ? joined(draft, order, between, name)
                                  : joined(draft, name, between, order);
    }
    WRITE(draft, "chan priority %s;\n", order);
}

static void write_globals(Draft *draft) {
    if (uses(draft, FEATURE_UNIT))
        WRITE(draft, "const int T = 1;\n");
    if (uses(draft, FEATURE_VARIABLES))
        declare(draft, &draft->integers, "int[0,2]", "n");
    if (uses(draft, FEATURE_VARIABLES) && chance(draft, 30))
        declare(draft, &draft->integers, "int[0,2]", "m");
    if (uses(draft, FEATURE_COUNTER))
        WRITE(draft, "int[0,60] count;\n");
    if (uses(draft, FEATURE_TOTAL_TIME))
        WRITE(draft, "clock now;\n");
    if (uses(draft, FEATURE_SHARED_CLOCKS))
        declare(draft, &draft->clocks, "clock", "g");
    if (uses(draft, FEATURE_SCALARS))
        write_scalar_set(draft);
    if (uses(draft, FEATURE_STRUCTURES))
        write_structures(draft);
    if (uses(draft, FEATURE_FUNCTIONS))
        WRITE(draft, "const int[0,2] table[3] = {1, 2, 0};\n"
                     "int[0,2] flipped(int[0,2] v) { return 2 - v; }\n"
                     "void clear_if(clock &t, bool wanted) { if (wanted) t = 0; }\n");
    if (uses(draft, FEATURE_FAULTS))
        WRITE(draft, "const int[0,2] pair[2] = {1, 0};\n");
    if (uses(draft, FEATURE_CLOCK_ARRAYS))
        WRITE(draft, "clock w[2];\n");
    if (uses(draft, FEATURE_HOOKS))
        WRITE(draft, "%s { %s }\n", draft->integers.count > 1 ? "before_update" : "after_update",
              ONE_OF(draft, "n = (n + 1) % 3", "n = n == 2 ? 0 : n"));
    write_channels(draft);
    if (uses(draft, FEATURE_RULES) && chance(draft, 30)) {
        draft->rule_channel = ONE_OF(draft, "both", "couple");
        WRITE(draft, "%schan %s;\n", draft->rule_channel[0] == 'b' ? "broadcast " : "",
              draft->rule_channel);
    }
}

static void write_locations(Draft *draft, Template *template) {
    for (int i = 0; i < template->location_count; i++) {
        bool stops = uses(draft, FEATURE_URGENT_LOCATIONS) && chance(draft, i == 0 ? 10 : 30);
        const char *urgency = stops ? ONE_OF(draft, "urgent ", "committed ") : "";
        const char *invariant = random_invariant(draft, template, i == 0);
        if (uses(draft, FEATURE_STOPWATCHES) && template->own_clocks.count > 0 && chance(draft, 45))
            invariant = joined(draft, invariant ? TEXT(draft, "(%s)", invariant) : NULL, " && ",
                               random_rate(draft, template));
        WRITE(draft, "  %s%slocation l%d%s%s;\n", i == 0 ? "initial " : "", urgency, i,
              clause(draft, "invariant", invariant),
              uses(draft, FEATURE_RANDOM_RUNS) ? " rate 1" : "");
        if (i > 0 && template->action_count > 0)
            template->running[i] =
                template->running[i - 1] ^ 1u << roll(draft, 0, template->action_count - 1);
    }
}

static void write_locals(Draft *draft, Template *template, int clock_count) {
    for (int i = 0; i < clock_count; i++)
        declare(draft, &template->own_clocks, "  clock", TEXT(draft, "%c", 'x' + i));
    if (uses(draft, FEATURE_VARIABLES) && chance(draft, 25))
        declare(draft, &template->own_integers, "  int[0,2]", "k");
    if (template->shape == SHAPE_SCALAR && draft->has_links)
        WRITE(draft, "  id_t peer;\n");
    for (int i = 0; i < template->action_count; i++)
        WRITE(draft, "  action a%d lasts %s;\n", i, random_duration(draft, template));
    for (int i = 0, count = chance(draft, 50) ? template->action_count : 0; i < count; i++)
        declare(draft, &template->timers, "  clock", TEXT(draft, "timer%d", i));
    FOR_EACH (const char *, clock, template->own_clocks)
        VEC_PUSH(draft->arena, template->clocks, clock);
    FOR_EACH (const char *, clock, draft->clocks)
        VEC_PUSH(draft->arena, template->clocks, template->shape == SHAPE_REFERENCE ? "t" : clock);
    if (uses(draft, FEATURE_CLOCK_ARRAYS)) {
        VEC_PUSH(draft->arena, template->clocks, "w[n % 2]");
        VEC_PUSH(draft->arena, template->clocks,
                 template->shape == SHAPE_INDEXED ? "w[id]" : "w[0]");
    }
    FOR_EACH (const char *, integer, template->own_integers)
        VEC_PUSH(draft->arena, template->integers, integer);
    FOR_EACH (const char *, integer, draft->integers)
        VEC_PUSH(draft->arena, template->integers,
                 template->shape == SHAPE_REFERENCE && integer_index == 0 ? "v" : integer);
}

static const char *parameters(Draft *draft, const Template *template) {
    if (template->shape == SHAPE_REFERENCE)
        return TEXT(draft, "_t(%s)",
                    joined(draft, draft->clocks.count ? "clock &t" : NULL, ", ", "int[0,2] &v"));
    return template->shape == SHAPE_INDEXED  ? "(const int[0,1] id)"
           : template->shape == SHAPE_SCALAR ? "(const id_t me)"
                                             : "";
}

static void write_exits(Draft *draft, const Template *template) {
    WRITE(draft, "  location out rate 1;\n");
    for (int i = 0; i < template->location_count; i++)
        WRITE(draft, "  l%d -> out;\n", i);
}

static void write_template(Draft *draft, Template *template, int clock_count) {
    WRITE(draft, "automaton %s%s {\n", template->name, parameters(draft, template));
    write_locals(draft, template, clock_count);
    if (template->has_rules)
        plan_rules(draft, template);
    write_locations(draft, template);
    // Most of a ring, so that most locations can be reached, and then a few more.
    int ring = template->location_count - chance(draft, 20);
    for (int i = 0, count = ring + roll(draft, 0, 3); i < count; i++) {
        const char *label = TEXT(draft, "e%d", i);
        WRITE(draft, "  %s: %s;\n", label,
              i < ring ? random_edge(draft, template, i, (i + 1) % template->location_count)
              : chance(draft, 20) ? random_edge_from_several(draft, template)
                                  : any_edge(draft, template));
        VEC_PUSH(draft->arena, template->edges, label);
    }
    if (template->has_rules)
        write_rules(draft, template);
    if (uses(draft, FEATURE_RANDOM_RUNS))
        write_exits(draft, template);
    WRITE(draft, "}\n");
    if (template->shape == SHAPE_REFERENCE)
        WRITE(draft, "%s = %s_t(%sn);\n", template->name, template->name,
              draft->clocks.count ? "g, " : "");
}

static Shape random_shape(Draft *draft, int position) {
    if (uses(draft, FEATURE_SCALARS) && position == 0)
        return SHAPE_SCALAR;
    if (!uses(draft, FEATURE_PARAMETERS) || position != draft->template_count - 1)
        return SHAPE_SINGLE;
    return uses(draft, FEATURE_VARIABLES) && chance(draft, 40) ? SHAPE_REFERENCE : SHAPE_INDEXED;
}

static void write_templates(Draft *draft) {
    bool talks =
        draft->channels.count > 0 || draft->rule_channel || uses(draft, FEATURE_PRIORITIES);
    bool copies = uses(draft, FEATURE_SCALARS | FEATURE_PARAMETERS);
    draft->template_count = roll(draft, talks && !uses(draft, FEATURE_SCALARS) ? 2 : 1, 3 - copies);
    for (int i = 0; i < draft->template_count; i++) {
        Template *template = &draft->templates[i];
        template->name = (const char *[]){"P", "Q", "R"}[i];
        template->shape = random_shape(draft, i);
        bool alone = draft->template_count == 1 && template->shape == SHAPE_SINGLE;
        template->location_count = roll(draft, 2, alone ? MOST_LOCATIONS : 4);
        template->has_rules =
            uses(draft, FEATURE_RULES) && (i == 0 || chance(draft, draft->rule_channel ? 90 : 30));
        template->has_deadlines = uses(draft, FEATURE_DEADLINES) && (i == 0 || chance(draft, 60));
        if (uses(draft, FEATURE_ACTIONS) && (i == 0 || chance(draft, 20)))
            template->action_count = roll(draft, 1, 2);
        int clocks = alone ? roll(draft, 2, 3) : i == 0 ? roll(draft, 1, 2) : roll(draft, 0, 2);
        write_template(draft, template, clocks - (template->action_count > 0 && clocks > 0));
    }
}

// The engine keeps sets of processes in other ways from 9 and from 65 on. These could receive.
static const char *with_crowd(Draft *draft, const char *system, int number) {
    if (!uses(draft, FEATURE_CROWD) || chance(draft, 40))
        return system;
    const char *channel = draft->channels.count > 0 ? pick(draft, &draft->channels) : NULL;
    WRITE(draft, "automaton Crowd%d(const int[1,%s] i) { initial location s;%s }\n", number,
          ONE_OF(draft, "7", "31", "63"),
          channel && !strchr(channel, '[') ? TEXT(draft, " s -> s when i == 0 sync %s?;", channel)
                                           : "");
    return joined(draft, system, ", ", TEXT(draft, "Crowd%d", number));
}

static void write_network(Draft *draft) {
    write_globals(draft);
    write_templates(draft);
    const char *system = NULL;
    for (int i = 0; i < draft->template_count; i++) {
        system = with_crowd(draft, system, i);
        system = joined(draft, system,
                        uses(draft, FEATURE_PRIORITIES) && chance(draft, 50) ? " < " : ", ",
                        draft->templates[i].name);
    }
    WRITE(draft, "system %s;\n", system);
}

const char *random_model(Arena *arena, Random *random, unsigned features) {
    Draft draft = {.arena = arena, .random = random, .features = features};
    write_network(&draft);
    write_queries(&draft);
    return buffer_finish(&draft.text, arena);
}

const char *random_requirements(Arena *arena, Random *random, unsigned features) {
    Draft draft = {.arena = arena, .random = random, .features = features};
    write_network(&draft);
    write_requirements(&draft);
    return buffer_finish(&draft.text, arena);
}

const char *random_uppaal_model(Arena *arena, Random *random, unsigned features) {
    Draft draft = {.arena = arena, .random = random, .features = features, .follows_uppaal = true};
    WRITE(&draft, "pragma uppaal;\n");
    write_network(&draft);
    write_queries(&draft);
    return buffer_finish(&draft.text, arena);
}

const char *random_game(Arena *arena, Random *random, unsigned features) {
    Draft draft = {.arena = arena, .random = random, .features = features};
    draft.uncontrollable_percent = roll(&draft, 15, 60);
    write_network(&draft);
    write_games(&draft);
    return buffer_finish(&draft.text, arena);
}
