// Scalar sets and structured data: what symmetry and the analyses of variables have to see through.
#include "tests/differential/draft.h"

void write_scalar_set(Draft *draft) {
    buffer_printf(&draft->text,
                  "typedef scalar[%d] id_t;\n"
                  "id_t owner;\n"
                  "id_t next[id_t];\n"
                  "bool flag[id_t];\n"
                  "bool link[id_t][id_t];\n"
                  "chan call[id_t];\n"
                  "void lower_all() { for (s : id_t) flag[s] = false; }\n"
                  "void pick_last() { for (s : id_t) if (flag[s]) owner = s; }\n",
                  roll(draft, 2, 3));
    draft->has_links = chance(draft, 35);
}

const char *random_scalar(Draft *draft, const Template *template) {
    if (draft->selects_scalar && chance(draft, 60))
        return "e";
    if (template->shape == SHAPE_SCALAR && chance(draft, 70))
        return draft->has_links ? ONE_OF(draft, "me", "me", "peer", "next[me]") : "me";
    return "owner";
}

const char *random_scalar_condition(Draft *draft, const Template *template) {
    const char *first = random_scalar(draft, template), *second = random_scalar(draft, template);
    switch (roll(draft, 0, draft->has_links ? 5 : 4)) {
    case 0:
    case 1:
        return TEXT(draft, "%s %s %s", first, ONE_OF(draft, "==", "!="), second);
    case 2:
    case 3:
        return TEXT(draft, "%sflag[%s]", ONE_OF(draft, "", "!"), first);
    case 4:
        return chance(draft, 50) ? TEXT(draft, "(forall (s : id_t) s == %s || !flag[s])", first)
                                 : "(sum (s : id_t) flag[s]) < 2";
    default:
        return TEXT(draft, "!link[%s][%s]", first, second);
    }
}

const char *random_scalar_update(Draft *draft, const Template *template) {
    const char *first = random_scalar(draft, template), *second = random_scalar(draft, template);
    switch (roll(draft, 0, draft->has_links ? 8 : 5)) {
    case 0:
    case 1:
        return TEXT(draft, "owner = %s", first);
    case 2:
    case 3:
    case 4:
        return TEXT(draft, "flag[%s] = %s", first,
                    chance(draft, 50) ? "true" : TEXT(draft, "!flag[%s]", second));
    case 5:
        return ONE_OF(draft, "lower_all()", "lower_all()", "pick_last()");
    case 6:
        return TEXT(draft, "link[%s][%s] = true", first, second);
    case 7:
        return TEXT(draft, "next[%s] = %s", first, second);
    default:
        return TEXT(draft, "%s = %s", template->shape == SHAPE_SCALAR ? "peer" : "owner", first);
    }
}

void write_structures(Draft *draft) {
    buffer_puts(
        &draft->text,
        "typedef int[0,2] small;\n"
        "typedef struct { small f; small h[2]; } record;\n"
        "record r, spare = {0, {1, 2}};\n"
        "meta small held;\n"
        "void put(small &to, small value) { to = value; }\n"
        "void put_unless_1(small &to, small value) { if (value == 1) return; to = value; }\n"
        "void swap(small &p, small &q) { small old = p; p = q; q = old; }\n"
        "void fill(record &all, small upto) { int j = 0; while (j < upto) all.h[j++] = upto; }\n");
    const char *const places[] = {"r.f", "r.h[0]", "r.h[1]", "r.h[n % 2]", "spare.f"};
    for (int i = 0; i < 2; i++) {
        const char *place = places[roll(draft, 0, COUNT_OF(places) - 1)];
        VEC_PUSH(draft->arena, draft->integers, place);
    }
}

const char *random_structured_update(Draft *draft, const Template *template, const char *value) {
    const char *first = pick(draft, &template->integers),
               *second = pick(draft, &template->integers);
    switch (roll(draft, 0, 6)) {
    case 0:
        return TEXT(draft, "put(%s, %s)", first, value);
    case 1:
        return TEXT(draft, "put_unless_1(%s, %s)", first, value);
    case 2:
        return TEXT(draft, "swap(%s, %s)", first, second);
    case 3:
        return TEXT(draft, "fill(r, %s)", value);
    case 4:
        return ONE_OF(draft, "r = spare", "spare = r", "r.h = spare.h");
    case 5:
        return TEXT(draft, "%s == 0 ? (%s = %s) : 0", second, first, value);
    default:
        return TEXT(draft, "held = %s, %s = %s, %s = held", first, first, value, second);
    }
}
